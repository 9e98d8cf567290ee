package trigs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import trigs.testing.TestData;

/** Every public type of release 0.1.0 keeps its package, its name and its members. */
class ReleasedApiTest {
    /** A type's name, then its public members, each indented. */
    static List<String> describe(Class<?> type) {
        Stream<String> members = Stream.of(
                        Arrays.stream(type.getConstructors()).map(Constructor::toGenericString),
                        Arrays.stream(type.getDeclaredFields())
                                .filter(field -> Modifier.isPublic(field.getModifiers()))
                                .map(Field::toGenericString),
                        Arrays.stream(type.getDeclaredMethods())
                                .filter(method -> Modifier.isPublic(method.getModifiers()) && !method.isSynthetic())
                                .filter(method -> !method.getName().matches("equals|hashCode|toString"))
                                .map(Method::toGenericString))
                .flatMap(stream -> stream)
                .map(member -> "  " + member.replace(type.getName() + ".", "").replaceAll("(public|final) ", ""))
                .sorted();
        return Stream.concat(Stream.of(type.getName()), members).toList();
    }

    @Test
    void keepsEveryMemberAndAsksNothingNewOfImplementations() throws IOException, ClassNotFoundException {
        String[] types = Files.readString(TestData.fixture("released/api.txt")).split("\n(?! )", 0);
        assertThat(types).hasSizeGreaterThan(100);
        for (String lines : types) {
            List<String> released = lines.lines().collect(Collectors.toCollection(ArrayList::new));
            Class<?> type = Class.forName(released.get(0), false, getClass().getClassLoader());
            List<String> now = describe(type);
            assertThat(Modifier.isPublic(type.getModifiers()))
                    .as("%s is public", type)
                    .isTrue();
            assertThat(now).containsAll(released);
            assertThat(released)
                    .containsAll(now.stream()
                            .filter(line -> line.contains("abstract "))
                            .toList());
        }
    }
}
