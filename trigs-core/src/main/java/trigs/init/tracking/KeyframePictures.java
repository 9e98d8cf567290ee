package trigs.init.tracking;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import trigs.init.views.BackgroundImage;
import trigs.init.views.Buffers;
import trigs.init.views.ImagePyramid;
import trigs.init.views.TrainingViews;
import trigs.math.Workers;

/** The views' pictures at and around one keyframe. Each is read once, when it is first needed. */
final class KeyframePictures {
    private final TrainingViews views;
    private final double time;
    private final Buffers buffers;
    private final Workers workers;

    /** For each view, the frames that have been read, by their numbers. */
    private final List<Map<Integer, ImagePyramid>> frames;

    KeyframePictures(TrainingViews views, double time, Buffers buffers, Workers workers) {
        this.views = views;
        this.time = time;
        this.buffers = buffers;
        this.workers = workers;
        frames = Stream.<Map<Integer, ImagePyramid>>generate(HashMap::new)
                .limit(views.count())
                .toList();
    }

    /** Each view's picture at exactly the keyframe's time. */
    ImagePyramid[] synchronised() {
        ImagePyramid[] images = new ImagePyramid[views.count()];
        workers.forEach(
                images.length,
                (view, worker) -> images[view] = views.pictureAt(view, time, number -> frame(view, number)));
        return images;
    }

    /** Each view's frame about {@code rigFrames} of the rig's frames after the keyframe. */
    FrameSet after(int rigFrames) {
        double[] elapsed = new double[views.count()];
        ImagePyramid[] images = new ImagePyramid[views.count()];
        workers.forEach(images.length, (view, worker) -> {
            int number = views.frameAt(view, time, rigFrames);
            elapsed[view] = views.rigFramesBetween(view, views.frameAt(view, time), number);
            images[view] = frame(view, number);
        });
        return new FrameSet(elapsed, images);
    }

    /** The frames of {@link #after} at half size, divided by the backgrounds. */
    FrameSet ratiosAfter(int rigFrames, BackgroundImage[] backgrounds) {
        FrameSet plain = after(rigFrames);
        ImagePyramid[] ratios = new ImagePyramid[views.count()];
        Arrays.setAll(ratios, view -> backgrounds[view].ratioToBackground(plain.images()[view].level(1)));
        return new FrameSet(plain.elapsed(), ratios);
    }

    private ImagePyramid frame(int view, int number) {
        return frames.get(view).computeIfAbsent(number, key -> views.frame(view, key, buffers));
    }
}
