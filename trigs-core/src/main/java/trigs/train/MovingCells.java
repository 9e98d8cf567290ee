package trigs.train;

import java.util.Arrays;
import java.util.List;
import trigs.backend.Focus;
import trigs.camera.Feed;
import trigs.capture.Capture;
import trigs.image.PixelMedian;

/**
 * Finds where one fixed camera's pictures show something that moves. It compares the mean colours of small blocks with
 * their medians over the clip.
 */
final class MovingCells {
    /** A block that changed in more than this share of the samples may show a moving object in its median. */
    private static final double UNSTABLE_SHARE = 0.3;

    final BlockMeans medians;
    final boolean[] unstable;
    private final float threshold;

    /** A block has changed if a channel's mean is {@code threshold} levels from its median. */
    MovingCells(List<BlockMeans> samples, float threshold) {
        this.threshold = threshold;
        medians = BlockMeans.median(samples);
        int[] changes = new int[medians.blocks()];
        for (BlockMeans sample : samples) {
            boolean[] changed = changed(sample);
            Arrays.setAll(changes, block -> changes[block] + (changed[block] ? 1 : 0));
        }
        unstable = new boolean[changes.length];
        for (int block = 0; block < unstable.length; block++) {
            unstable[block] = changes[block] > UNSTABLE_SHARE * samples.size();
        }
    }

    static List<BlockMeans> samples(Capture capture, Feed feed) {
        return PixelMedian.sampledFrames(feed.frames())
                .mapToObj(frame -> BlockMeans.of(capture.picture(feed, frame)))
                .toList();
    }

    /** The cells that hold a block that changed or is unstable, or a neighbour of one. Any thread may call this. */
    Focus of(BlockMeans picture) {
        boolean[] changed = changed(picture);
        for (int block = 0; block < changed.length; block++) {
            changed[block] |= unstable[block];
        }
        return medians.cellsAround(changed);
    }

    /** A change of the whole picture's exposure does not count. */
    boolean[] changed(BlockMeans sample) {
        return sample.differs(medians, sample.gainOver(medians), threshold);
    }
}
