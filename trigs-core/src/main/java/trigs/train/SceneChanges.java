package trigs.train;

import java.util.List;
import java.util.stream.Stream;
import trigs.backend.Focus;
import trigs.camera.Camera;
import trigs.camera.Feed;
import trigs.capture.Capture;
import trigs.image.Picture;
import trigs.math.Vec3;
import trigs.math.Workers;

/** Finds where a segment differs from the shared still scene: an object has come or gone, or the light has changed. */
final class SceneChanges {
    /** In levels of 255. Both sides are medians, which have little noise, so even a slight change of light shows. */
    private static final float LASTING_THRESHOLD = 3;

    private final List<Camera> cameras;
    private final float nearPlane;
    private final Focus[] changed;
    private final Focus[] replaced;

    SceneChanges(Capture segment, SharedScene shared, Workers workers) {
        List<Feed> feeds = segment.rig().training();
        cameras = feeds.stream().map(Feed::camera).toList();
        nearPlane = shared.gaussians().layout().nearPlane();
        Comparison[] comparisons = new Comparison[feeds.size()];
        workers.forEach(
                feeds.size(),
                (i, worker) -> comparisons[i] = Comparison.of(
                        MovingCells.samples(segment, feeds.get(i)),
                        shared.medians().apply(feeds.get(i))));
        // Training explains how one camera's exposure differs from the others'. What all cameras share is the light.
        Vec3 common = Stream.of(comparisons)
                .map(Comparison::gain)
                .reduce(Vec3.ZERO, Vec3::plus)
                .times(1.0 / comparisons.length);
        changed = Stream.of(comparisons)
                .map(comparison -> comparison.changed(common))
                .toArray(Focus[]::new);
        replaced = Stream.of(comparisons).map(Comparison::replaced).toArray(Focus[]::new);
    }

    /** Whether the picture has changed at a point in half of the cameras that face it. Occlusion is not considered. */
    boolean isChangedAt(Vec3 point) {
        return isIn(changed, 0.5, point);
    }

    /** Whether an object is at the point for only part of the take or the segment. Most cameras would see that. */
    boolean isReplacedAt(Vec3 point) {
        return isIn(replaced, 0.75, point);
    }

    private boolean isIn(Focus[] cells, double share, Vec3 point) {
        int facing = 0;
        int votes = 0;
        for (int i = 0; i < cells.length; i++) {
            Camera camera = cameras.get(i);
            Vec3 at = camera.project(point);
            if (at.z() > nearPlane
                    && at.x() >= 0
                    && at.x() < camera.width()
                    && at.y() >= 0
                    && at.y() < camera.height()) {
                facing++;
                votes += cells[i].has((int) at.x() / Focus.CELL, (int) at.y() / Focus.CELL) ? 1 : 0;
            }
        }
        return votes > 0 && votes >= share * facing;
    }

    /**
     * One camera's medians over the segment and over the take.
     *
     * @param doubtful the blocks in which either median may not hold for the whole segment
     */
    private record Comparison(BlockMeans segment, BlockMeans take, boolean[] doubtful) {
        static Comparison of(List<BlockMeans> samples, Picture median) {
            MovingCells cells = new MovingCells(samples, SharedScene.MOTION_THRESHOLD);
            boolean[] doubtful = cells.unstable;
            // An object that comes or goes near an end of the segment is too brief to be unstable.
            for (BlockMeans end : List.of(samples.get(0), samples.get(samples.size() - 1))) {
                boolean[] changed = cells.changed(end);
                for (int block = 0; block < doubtful.length; block++) {
                    doubtful[block] |= changed[block];
                }
            }
            for (int pixel = 0; pixel < median.pixels(); pixel++) {
                doubtful[cells.medians.blockAt(pixel % median.width(), pixel / median.width())] |=
                        !median.isValid(pixel);
            }
            return new Comparison(cells.medians, BlockMeans.of(median), doubtful);
        }

        Vec3 gain() {
            return segment.gainOver(take);
        }

        Focus changed(Vec3 commonGain) {
            Vec3 gain = gain();
            Vec3 own = new Vec3(gain.x() / commonGain.x(), gain.y() / commonGain.y(), gain.z() / commonGain.z());
            return doubtfulOr(segment.differs(take, own, LASTING_THRESHOLD));
        }

        /** Where more than the light has changed. */
        Focus replaced() {
            return doubtfulOr(segment.differs(take, gain(), SharedScene.MOTION_THRESHOLD));
        }

        private Focus doubtfulOr(boolean[] changed) {
            for (int block = 0; block < changed.length; block++) {
                changed[block] |= doubtful[block];
            }
            return segment.cellsAround(changed);
        }
    }
}
