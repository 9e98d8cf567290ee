package trigs.export;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import trigs.checkpoint.Model;
import trigs.checkpoint.Take;
import trigs.checkpoint.TakeModels;
import trigs.io.InputException;
import trigs.model.Gaussians;
import trigs.model.Layout;
import trigs.motion.Trajectory;
import trigs.render.Showing;

/**
 * Joins a take's segments into one model, for the formats that hold only one. The model has no fade between pictures and
 * no Gaussian that is still for only a while, so it is close to the take and not equal to it.
 */
public final class MergedTake {
    /** A still Gaussian of one segment becomes this many that follow one another through the segment's time. */
    private static final int COPIES = 3;

    /** The copies' temporal scale, as a share of the time between them. Their fades then add up to nearly a constant. */
    private static final double COPY_DURATION = 0.5;

    private MergedTake() {}

    /** The model itself, unless it is a take in segments. */
    public static Model of(Showing showing) {
        TakeModels parts = showing.parts();
        Model overview = showing.model();
        if (parts == null) {
            return overview;
        }
        BitSet common = parts.commonToAll();
        Gaussians shared = overview.gaussians();
        List<float[]> rows = new ArrayList<>();
        common.stream().forEach(index -> rows.add(row(shared, index)));
        for (int segment = 0; segment < parts.take().segments().size(); segment++) {
            add(parts, segment, common, rows);
            if (rows.size() > Gaussians.MAX_COUNT) {
                throw new InputException(
                        parts.take().folder(),
                        "has more than " + Gaussians.MAX_COUNT
                                + " Gaussians, which is too many for one file. Export its segments' folders, or use --web.");
            }
        }
        Gaussians merged = new Gaussians(shared.layout(), rows.size()).withOrigin(shared.origin());
        for (int i = 0; i < rows.size(); i++) {
            System.arraycopy(rows.get(i), 0, merged.rows(), i * merged.stride(), merged.stride());
        }
        return new Model(
                overview.name(),
                merged,
                overview.rig(),
                overview.settings(),
                overview.sceneYaml(),
                overview.step(),
                null,
                overview.rigReport());
    }

    /** A moving Gaussian is taken from the segment that shows most at its central time. */
    private static void add(TakeModels parts, int segment, BitSet common, List<float[]> rows) {
        Take take = parts.take();
        Gaussians gaussians = parts.inTakesTime(segment);
        BitSet skipped = parts.commonRowsOf(gaussians, common);
        boolean first = segment == 0;
        boolean last = segment == take.segments().size() - 1;
        double start = first ? 0 : (take.fadeStart(segment) + take.fadeEnd(segment)) / 2;
        double end = last ? take.rig().duration() : (take.fadeStart(segment + 1) + take.fadeEnd(segment + 1)) / 2;
        double gap = (end - start) / COPIES;
        for (int index = skipped.nextClearBit(0); index < gaussians.count(); index = skipped.nextClearBit(index + 1)) {
            Trajectory path = new Trajectory(gaussians, index);
            if (!gaussians.isSound(index) || !path.isDrawn(path.centralTime())) {
                continue;
            }
            if (!gaussians.isStill(index)) {
                if (take.segmentAt(path.centralTime()) == segment) {
                    rows.add(row(gaussians, index));
                }
                continue;
            }
            // At the take's ends no other segment's copies follow, so there is one more.
            for (int copy = first ? -1 : 0; copy < (last ? COPIES + 1 : COPIES); copy++) {
                float[] row = row(gaussians, index);
                row[Layout.TIME] = (float) (start + (copy + 0.5) * gap);
                row[Layout.LOG_DURATION] = (float) Math.log(COPY_DURATION * gap);
                rows.add(row);
            }
        }
    }

    private static float[] row(Gaussians gaussians, int index) {
        return Arrays.copyOfRange(gaussians.rows(), index * gaussians.stride(), (index + 1) * gaussians.stride());
    }
}
