package trigs.cli;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.nio.file.Files;
import java.util.stream.Stream;
import trigs.testing.TestData;

/** The product's classes, without the tests. */
final class Product {
    static final JavaClasses CLASSES = new ClassFileImporter()
            .withImportOption(location -> hasSource(location.asURI().toString()))
            .importPackages("trigs");

    private Product() {}

    /** Tests share the product's packages, so a class is told by where its source lies. */
    private static boolean hasSource(String classFile) {
        return has(classFile.replaceFirst(".*/(trigs/[\\w/]+)(\\$.*)?\\.class$", "$1.java"));
    }

    /** Whether a module holds a source file, such as trigs/cli/Main.java. */
    static boolean has(String source) {
        return Stream.of("trigs-core", "trigs-cuda", "trigs-cli")
                .anyMatch(module -> Files.exists(TestData.root().resolve(module + "/src/main/java/" + source)));
    }
}
