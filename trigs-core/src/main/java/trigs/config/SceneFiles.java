package trigs.config;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import trigs.api.Internal;
import trigs.capture.CapturePlan;
import trigs.io.InputException;
import trigs.io.OutputGuard;

/** The files that a scene is read from, which no command may replace. */
@Internal
public final class SceneFiles {
    private SceneFiles() {}

    /** A guard that protects the scene file and the capture. */
    public static OutputGuard guard(SceneConfig scene) {
        Path folder = scene.folder();
        List<Path> named = new ArrayList<>();
        if (Files.isRegularFile(scene.origin())) {
            named.add(scene.origin());
        }
        Stream.of("calibration", "points", "sync", "corrected_rig")
                .filter(scene.values()::containsKey)
                .map(key -> folder.resolve(scene.values().get(key)))
                .filter(Files::isRegularFile)
                .forEach(named::add);
        return new OutputGuard().reading(named).readingCapture(folder, () -> read(scene));
    }

    /** Of a capture that cannot be read any more, every file counts. */
    private static List<Path> read(SceneConfig scene) {
        try {
            return CapturePlan.footage(scene.folder()).values().stream()
                    .flatMap(List::stream)
                    .toList();
        } catch (InputException unreadable) {
            return List.of(scene.folder());
        }
    }
}
