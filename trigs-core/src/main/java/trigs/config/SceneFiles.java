package trigs.config;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import trigs.api.Internal;
import trigs.io.InputException;
import trigs.io.OutputGuard;
import trigs.io.Reporter;

/** The files that a scene is read from, which no command may replace. */
@Internal
public final class SceneFiles {
    private SceneFiles() {}

    /** A guard that protects the scene file and the capture. */
    public static OutputGuard guard(SceneConfig scene) {
        List<Path> sceneFile =
                Stream.of(scene.origin()).filter(Files::isRegularFile).toList();
        return new OutputGuard().reading(sceneFile).readingCapture(scene.folder(), () -> read(scene));
    }

    /** Of a capture that cannot be read any more, every file counts that trigs did not write. */
    private static List<Path> read(SceneConfig scene) {
        try {
            return scene.plan(Reporter.SILENT).files();
        } catch (InputException unreadable) {
            try (Stream<Path> files = Files.walk(scene.folder(), FileVisitOption.FOLLOW_LINKS)) {
                return files.filter(file -> Files.isRegularFile(file) && !OutputGuard.isMarked(file))
                        .toList();
            } catch (IOException | UncheckedIOException unlisted) {
                return List.of(scene.folder());
            }
        }
    }
}
