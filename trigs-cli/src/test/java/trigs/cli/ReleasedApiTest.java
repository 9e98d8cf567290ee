package trigs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaModifier;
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
import trigs.api.Internal;
import trigs.testing.TestData;

/** Every public type of a release keeps its package, its name and its members, and any other is marked internal. */
class ReleasedApiTest {
    private static final List<String> LISTINGS = List.of("released/api.txt", "released/0.2.0/api.txt");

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

    /** Each type's lines, in the form of {@link #describe}. */
    private static List<String> released() throws IOException {
        List<String> types = new ArrayList<>();
        for (String listing : LISTINGS) {
            types.addAll(List.of(Files.readString(TestData.fixture(listing)).split("\n(?! )", 0)));
        }
        return types;
    }

    private static boolean isOffered(JavaClass type) {
        return type.getModifiers().contains(JavaModifier.PUBLIC)
                && !type.isAnnotatedWith(Internal.class)
                && type.getEnclosingClass().map(ReleasedApiTest::isOffered).orElse(true);
    }

    @Test
    void everyPublicTypeIsReleasedOrMarkedInternal() throws IOException {
        List<String> listed = released().stream()
                .map(lines -> lines.lines().findFirst().orElseThrow())
                .toList();
        List<String> offered = Product.CLASSES.stream()
                .filter(ReleasedApiTest::isOffered)
                .map(JavaClass::getName)
                .toList();

        assertThat(offered).hasSizeGreaterThan(100);
        assertThat(offered.stream().filter(name -> !listed.contains(name)))
                .as("public types without @Internal")
                .isEmpty();
    }

    @Test
    void keepsEveryMemberAndAsksNothingNewOfImplementations() throws IOException, ClassNotFoundException {
        List<String> types = released();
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
