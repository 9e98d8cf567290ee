package trigs.init;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import trigs.api.Internal;
import trigs.capture.Capture;
import trigs.image.Picture;
import trigs.init.views.Buffers;
import trigs.init.views.ImagePyramid;
import trigs.init.views.Plate;
import trigs.init.views.Silhouette;
import trigs.init.views.TrainingViews;

/** Makes the {@link Matte} of any training picture, from its camera's {@link Plate}. Any thread may call it. */
@Internal
public final class MatteCutter {
    private final TrainingViews views;
    private final Map<Integer, Plate> plates = new ConcurrentHashMap<>();

    /** Silhouettes are found in pictures of at most {@code maxPixels}. */
    public MatteCutter(Capture capture, int maxPixels) {
        views = TrainingViews.ofAll(capture, maxPixels);
    }

    /** {@code view} is the camera's index among the training feeds. */
    public Matte of(int view, Picture picture) {
        Plate plate = plates.computeIfAbsent(view, key -> Plate.of(views, key, true, Buffers.FRESH));
        Silhouette silhouette = plate.silhouette(views.shrunk(view, picture, Buffers.FRESH));
        ImagePyramid frame = silhouette.frame;
        float[] cover = silhouette.cover();
        int width = frame.projection.width;
        int factor = picture.width() / width;
        byte[] rgb = new byte[3 * picture.pixels()];
        byte[] room = new byte[picture.pixels()];
        byte[] valid = new byte[picture.pixels()];
        for (int y = 0; y < picture.height(); y++) {
            int line = Math.min(frame.projection.height - 1, y / factor) * width;
            for (int x = 0, at = y * picture.width(); x < picture.width(); x++, at++) {
                int pixel = line + Math.min(width - 1, x / factor);
                float bare = 1 - cover[pixel];
                room[at] = (byte) (255 * bare + 0.5f);
                valid[at] = (byte) (picture.isValid(at) && !Float.isNaN(bare) ? 1 : 0);
                for (int channel = 0; bare < 1 && channel < 3; channel++) {
                    float behind =
                            bare * 255 * ImagePyramid.channel(silhouette.room[pixel], channel) / ImagePyramid.WHITE;
                    rgb[channel * picture.pixels() + at] =
                            (byte) Math.max(0, Math.round(picture.get(channel, x, y) - behind));
                }
            }
        }
        return new Matte(new Picture(picture.width(), picture.height(), rgb, valid), room);
    }
}
