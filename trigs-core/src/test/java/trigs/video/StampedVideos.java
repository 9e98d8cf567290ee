package trigs.video;

import java.nio.file.Path;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import trigs.image.Picture;

/** Writes test videos whose time stamps may have gaps. */
public final class StampedVideos {
    private StampedVideos() {}

    /** Shows the picture of each of the ascending {@code frames} at the time frame / fps. */
    public static void write(Path file, double fps, IntStream frames, IntFunction<Picture> pictures) {
        int[] numbers = frames.toArray();
        Picture first = pictures.apply(numbers[0]);
        try (VideoWriter writer = new VideoWriter(file, first.width(), first.height(), fps)) {
            for (int number : numbers) {
                writer.write(pictures.apply(number), number);
            }
            writer.finish();
        }
    }
}
