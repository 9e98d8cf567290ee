package trigs.init.tracking;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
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

    /** The frames about {@code rigFrames} of the rig's frames after the keyframe, of the views whose bits are set. */
    FrameSet after(int rigFrames, long tracked) {
        int[] list = listed(tracked);
        double[] elapsed = new double[list.length];
        ImagePyramid[] images = new ImagePyramid[list.length];
        workers.forEach(list.length, (i, worker) -> {
            int view = list[i];
            int number = views.frameAt(view, time, rigFrames);
            elapsed[i] = views.rigFramesBetween(view, views.frameAt(view, time), number);
            images[i] = frame(view, number);
        });
        return new FrameSet(tracked, elapsed, images);
    }

    /** The frames of {@link #after} at half size, divided by the backgrounds. */
    FrameSet ratiosAfter(int rigFrames, long tracked, BackgroundImage[] backgrounds) {
        FrameSet plain = after(rigFrames, tracked);
        int[] list = listed(tracked);
        ImagePyramid[] ratios = new ImagePyramid[list.length];
        Arrays.setAll(ratios, i -> backgrounds[list[i]].ratioToBackground(plain.images()[i].level(1)));
        return new FrameSet(tracked, plain.elapsed(), ratios);
    }

    private int[] listed(long bits) {
        return IntStream.range(0, views.count())
                .filter(view -> (bits >> view & 1) != 0)
                .toArray();
    }

    private ImagePyramid frame(int view, int number) {
        return frames.get(view).computeIfAbsent(number, key -> views.frame(view, key, buffers));
    }
}
