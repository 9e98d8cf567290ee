package trigs.cli;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Holds the layers of docs/architecture.md. */
class ArchitectureTest {
    /** From the bottom up. */
    private static final List<List<String>> LAYERS = List.of(
            List.of("api", "math", "io", "image", "video", "camera", "features"),
            List.of("model", "motion"),
            List.of("capture", "config", "backend", "cpu", "cuda"),
            List.of("calibrate", "correct", "init", "train"),
            List.of("checkpoint"),
            List.of("run", "render", "export", "web", "eval", "report", "metrics", "lpips"),
            List.of("demo", "bench", "inspect", "sweep"),
            List.of("cli", "viewer"));

    private static String[] packagesOf(List<List<String>> layers) {
        return layers.stream()
                .flatMap(List::stream)
                .map(name -> "trigs." + name + "..")
                .toArray(String[]::new);
    }

    @Test
    void everyPackageHasALayer() {
        classes().should().resideInAnyPackage(packagesOf(LAYERS)).check(Product.CLASSES);
    }

    @Test
    void noLayerUsesOneAboveIt() {
        for (int above = 1; above < LAYERS.size(); above++) {
            noClasses()
                    .that()
                    .resideInAnyPackage(packagesOf(LAYERS.subList(0, above)))
                    .should()
                    .dependOnClassesThat()
                    .resideInAnyPackage(packagesOf(LAYERS.subList(above, LAYERS.size())))
                    .check(Product.CLASSES);
        }
    }

    @Test
    void packagesHaveNoCycles() {
        slices().matching("trigs.(*)..").should().beFreeOfCycles().check(Product.CLASSES);
        slices().matching("trigs.(*).(*)").should().beFreeOfCycles().check(Product.CLASSES);
    }

    @ParameterizedTest
    @ValueSource(strings = {"capture", "cpu", "init"})
    void subPackagesAreInternalToTheirParent(String parent) {
        noClasses()
                .that()
                .resideOutsideOfPackage("trigs." + parent + "..")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("trigs." + parent + ".*..")
                .check(Product.CLASSES);
    }

    @Test
    void subPackagesDoNotCallTheClassThatRunsThem() {
        noClasses()
                .that()
                .resideInAPackage("trigs.*.*")
                .should()
                .dependOnClassesThat()
                .haveNameMatching("trigs\\.(capture\\.CapturePlan|cpu\\.Cpu\\w+|init\\.Initialiser)")
                .check(Product.CLASSES);
    }

    @Test
    void capturesAndBackEndsKnowNothingOfEachOther() {
        String[] captures = {"trigs.capture..", "trigs.config.."};
        String[] backEnds = {"trigs.backend..", "trigs.cpu..", "trigs.cuda.."};
        forbid(captures, backEnds);
        forbid(backEnds, captures);
    }

    @Test
    void trainingKnowsNoDevice() {
        forbid(
                new String[] {"trigs.train..", "trigs.correct..", "trigs.run..", "trigs.checkpoint.."},
                new String[] {"trigs.cpu..", "trigs.cuda.."});
    }

    @Test
    void vectorCodeStaysInTheHotLoops() {
        noClasses()
                .that()
                .resideOutsideOfPackages(
                        "trigs.math",
                        "trigs.cpu.*",
                        "trigs.metrics",
                        "trigs.lpips",
                        "trigs.features",
                        "trigs.capture.decode")
                .and()
                .haveNameNotMatching("trigs\\.(cpu\\.Floors|init\\.stereo\\.PatchScorer).*")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("jdk.incubator.vector")
                .check(Product.CLASSES);
    }

    @Test
    void everyPackageSaysWhatItIsFor() {
        Stream<String> descriptions = Product.CLASSES.stream()
                .map(JavaClass::getPackageName)
                .distinct()
                .map(name -> name.replace('.', '/') + "/package-info.java");
        assertThat(descriptions).isNotEmpty().allMatch(Product::has);
    }

    private static void forbid(String[] users, String[] used) {
        noClasses()
                .that()
                .resideInAnyPackage(users)
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(used)
                .check(Product.CLASSES);
    }
}
