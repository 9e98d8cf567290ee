package trigs.eval;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ObjIntConsumer;
import org.jspecify.annotations.Nullable;
import trigs.capture.Capture;
import trigs.image.Picture;
import trigs.math.Workers;
import trigs.metrics.MovingPixels;

/**
 * The true frames of a clip that are scored. Their median is needed before the first score, so they are decoded once
 * and kept if they fit in memory. Otherwise the clip is read once for each stretch of the median, and once more.
 */
final class TrueFrames {
    private final PicturePairs clip;
    private final int every;
    private final long memory;
    private final List<Picture> kept = new ArrayList<>();
    private boolean mixedSizes;

    /** {@code memory} is in bytes. */
    TrueFrames(PicturePairs clip, int every, long memory) {
        this.clip = clip;
        this.every = every;
        this.memory = memory;
    }

    int count() {
        return (clip.frames() - 1) / every + 1;
    }

    /** Null where the frames are not those of one video: a single one, or photos of several sizes. */
    @Nullable
    MovingPixels findMovingPixels(Workers workers) {
        if (count() == 1) {
            return null;
        }
        Picture first;
        try (Capture.Frames frames = clip.truth()) {
            first = frames.next();
        }
        MovingPixels moving = new MovingPixels(first.width(), first.height(), workers);
        int values = first.rgb().length;
        int stretch = (int) Math.max(1, Math.min(values, memory / count()));
        for (int start = 0; start < values; start += stretch) {
            List<byte[]> stretches = collect(first, start, Math.min(values, start + stretch));
            if (mixedSizes) {
                kept.clear();
                return null;
            }
            moving.learn(stretches, start);
        }
        return moving;
    }

    private List<byte[]> collect(Picture first, int from, int to) {
        List<byte[]> stretches = new ArrayList<>();
        decode((picture, frame) -> {
            mixedSizes |= picture.width() != first.width() || picture.height() != first.height();
            if (mixedSizes) {
                return;
            }
            if (to - from == picture.rgb().length) {
                kept.add(picture);
                stretches.add(picture.rgb());
            } else {
                stretches.add(Arrays.copyOfRange(picture.rgb(), from, to));
            }
        });
        return stretches;
    }

    /** Passes each picture with its frame's number. */
    void forEach(ObjIntConsumer<Picture> action) {
        if (kept.isEmpty()) {
            decode(action);
        }
        for (int i = 0; i < kept.size(); i++) {
            action.accept(kept.get(i), i * every);
        }
    }

    private void decode(ObjIntConsumer<Picture> action) {
        try (Capture.Frames frames = clip.truth()) {
            for (int frame = 0; frame <= (count() - 1) * every; frame++) {
                if (frame % every == 0) {
                    action.accept(frames.next(), frame);
                } else {
                    frames.skip();
                }
            }
        }
    }
}
