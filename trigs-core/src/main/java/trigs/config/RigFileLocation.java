package trigs.config;

import java.nio.file.Files;
import java.nio.file.Path;
import trigs.capture.CorrectedRig;

/** Finds the corrected rig that a folder holds for itself, after the folder has been moved or copied. */
final class RigFileLocation {
    private RigFileLocation() {}

    /**
     * The rig beside {@code origin} stands in for one that is gone, and for the original in a folder of the same name.
     *
     * @param recorded the absolute path that trigs wrote down
     * @param origin a run folder, its config.yaml, one of its checkpoints, or a scene file
     */
    static Path of(Path recorded, Path origin) {
        Path whole = origin.toAbsolutePath().normalize();
        Path folder = Files.isDirectory(whole) ? whole : whole.resolveSibling("");
        Path own = folder.resolve(folder.endsWith("checkpoints") ? ".." : "")
                .resolve(CorrectedRig.FILE_NAME)
                .normalize();
        boolean standsIn = recorded.endsWith(CorrectedRig.FILE_NAME)
                && Files.isRegularFile(own)
                && (!Files.exists(recorded) || folderName(recorded).equals(folderName(own)));
        return standsIn ? own : recorded;
    }

    private static String folderName(Path file) {
        return String.valueOf(file.resolveSibling("").getFileName());
    }
}
