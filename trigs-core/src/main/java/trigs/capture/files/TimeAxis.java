package trigs.capture.files;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import trigs.image.Picture;
import trigs.image.PictureFiles;
import trigs.image.Resampler;
import trigs.io.InputException;

/** Finds which axis of a tree of numbered folders and files is time: a fixed camera's picture changes little along it. */
final class TimeAxis {
    private static final int THUMBNAIL = 32;

    /** The pictures decide only if they differ this many times more along one axis than along the other. */
    private static final double MARGIN = 2;

    private TimeAxis() {}

    /**
     * Whether each folder is one camera. Empty where the pictures do not tell.
     *
     * @param byFolder the tree, read with a camera in each folder
     * @param isHeldOut the names of the cameras whose pictures may not be looked at, be they folders or files
     */
    static Optional<Boolean> runsWithinFolders(RigFootage byFolder, Predicate<String> isHeldOut) {
        List<List<Path>> rows = byFolder.cameras().stream()
                .filter(isHeldOut.negate())
                .limit(2)
                .map(folder -> FrameFiles.select(byFolder.files(folder)).stream()
                        .filter(file -> !isHeldOut.test(Names.stem(file)))
                        .limit(2)
                        .toList())
                .toList();
        if (rows.size() < 2 || rows.get(0).size() < 2 || rows.get(1).isEmpty()) {
            return Optional.empty();
        }
        try {
            Picture corner = thumbnail(rows.get(0).get(0));
            int within = difference(corner, thumbnail(rows.get(0).get(1)));
            int across = difference(corner, thumbnail(rows.get(1).get(0)));
            return Math.max(within, across) > MARGIN * Math.min(within, across)
                    ? Optional.of(within < across)
                    : Optional.empty();
        } catch (InputException refusedWhenItIsUsed) {
            return Optional.empty();
        }
    }

    private static Picture thumbnail(Path file) {
        return Resampler.resize(PictureFiles.read(file), THUMBNAIL, THUMBNAIL);
    }

    private static int difference(Picture a, Picture b) {
        return IntStream.range(0, a.rgb().length)
                .map(i -> Math.abs((a.rgb()[i] & 0xff) - (b.rgb()[i] & 0xff)))
                .sum();
    }
}
