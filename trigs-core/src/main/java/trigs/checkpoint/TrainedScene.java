package trigs.checkpoint;

import java.nio.file.Path;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import trigs.api.Internal;
import trigs.model.Gaussians;

/**
 * What a command's {@code --ckpt} names: a sequence of segments, each of which fades into the next. One model is a
 * scene of one segment. A segment is read when it is asked for and is not kept, so memory need not grow with the clip.
 */
@Internal
public interface TrainedScene {
    /** The seconds over which a segment's share of the picture rises linearly, while that of the one before falls. */
    record Fade(double start, double end) {}

    static TrainedScene open(Path ckpt) {
        return Take.at(ckpt).<TrainedScene>map(TakeModels::new).orElseGet(() -> of(Models.open(ckpt)));
    }

    static TrainedScene of(Model model) {
        return new SingleModel(model);
    }

    /** The name, cameras, clip and settings. Its Gaussians give the layout and the origin, but may lack all that moves. */
    Model overview();

    /** One fewer than the segments, in order. */
    List<Fade> fades();

    default int segmentCount() {
        return fades().size() + 1;
    }

    /** A segment's times count from its {@link #offset}. A segment that cannot be used is refused by name. */
    Model segment(int index);

    /** The scene's time at which a segment's own is zero, in seconds. */
    double offset(int segment);

    /** A segment's Gaussians, with their times counted from the start of the scene. */
    Gaussians inTakesTime(int index);

    /** The one or two segments that show at a time, in order. Their shares add up to 1. */
    List<Take.Weight> weightsAt(double time);

    /** The segment with the larger share at a time. */
    default int segmentAt(double time) {
        return Collections.max(weightsAt(time), Comparator.comparingDouble(Take.Weight::share))
                .segment();
    }

    /** Refuses, without reading them, if any segment that shows between two times is missing. */
    void requireBetween(double from, double to);

    /** Which of the overview's Gaussians every segment has unchanged. It reads each segment in turn. */
    BitSet commonToAll();

    /** The rows of a segment that are among those {@link #commonToAll}. */
    BitSet commonRowsOf(Gaussians segment, BitSet common);

    /** The seconds of training that belong to no segment; NaN where they are not known. */
    double sharedTrainingSeconds();

    /** All segments as one model in memory, for formats that hold only one. Several segments are only approximated. */
    Model joined();
}
