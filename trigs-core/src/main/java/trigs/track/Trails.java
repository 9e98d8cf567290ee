package trigs.track;

import java.util.List;
import trigs.api.Internal;
import trigs.backend.Renderer;
import trigs.backend.View;
import trigs.image.Image;
import trigs.math.Vec3;

/** Draws a scene, and over it the way that each point has just come. What stands before a trail hides it. */
@Internal
public final class Trails implements Renderer {
    /** A trail fades out over this many seconds. */
    private static final double SECONDS = 0.5;

    /** A line's half width as a share of the picture's height. */
    private static final double HALF_WIDTH = 1 / 500.0;

    /** A trail shows unless it is behind the scene by more than this share of its depth, since it starts in a surface. */
    private static final double DEPTH_MARGIN = 0.04;

    /** Okabe and Ito's colours, which most people with a colour deficiency can tell apart. */
    private static final List<Integer> COLOURS =
            List.of(0xe69f00, 0x56b4e9, 0x009e73, 0xf0e442, 0x0072b2, 0xd55e00, 0xcc79a7);

    private final Renderer scene;
    private final PointTracks tracks;

    /** Closing this closes {@code scene}. */
    public Trails(Renderer scene, PointTracks tracks) {
        this.scene = scene;
        this.tracks = tracks;
    }

    @Override
    public void render(View view, Image colour) {
        scene.render(view, colour);
        Image geometry = new Image(colour.width(), colour.height());
        scene.renderGeometry(view, geometry);
        for (int frame = 0; frame + 1 < tracks.frames() && tracks.time(frame) < view.time(); frame++) {
            double gap = tracks.time(frame + 1) - tracks.time(frame);
            double reached = Math.min(1, (view.time() - tracks.time(frame)) / gap);
            double opacity = Math.min(1, 1 - (view.time() - tracks.time(frame + 1)) / SECONDS);
            for (int point = 0; opacity > 0 && point < tracks.points(); point++) {
                Vec3 from = tracks.position(frame, point);
                Vec3 to =
                        from.plus(tracks.position(frame + 1, point).minus(from).times(reached));
                drawLine(
                        view.camera().project(from),
                        view.camera().project(to),
                        COLOURS.get(point % COLOURS.size()),
                        opacity,
                        geometry,
                        colour);
            }
        }
    }

    /** The ends are a pixel's x and y, and a depth. A line with an end that is lost or behind the camera is left out. */
    private static void drawLine(Vec3 from, Vec3 to, int rgb, double opacity, Image geometry, Image colour) {
        if (!(from.z() > 0 && to.z() > 0)) {
            return;
        }
        double reach = Math.max(0.6, HALF_WIDTH * colour.height()) + 0.5;
        int left = (int) Math.max(0, Math.min(from.x(), to.x()) - reach);
        int right = (int) Math.min(colour.width() - 1, Math.max(from.x(), to.x()) + reach);
        int top = (int) Math.max(0, Math.min(from.y(), to.y()) - reach);
        int bottom = (int) Math.min(colour.height() - 1, Math.max(from.y(), to.y()) + reach);
        Vec3 line = to.minus(from);
        double squaredLength = line.x() * line.x() + line.y() * line.y() + Double.MIN_NORMAL;
        for (int y = top; y <= bottom; y++) {
            for (int x = left; x <= right; x++) {
                double along = ((x + 0.5 - from.x()) * line.x() + (y + 0.5 - from.y()) * line.y()) / squaredLength;
                Vec3 nearest = from.plus(line.times(Math.max(0, Math.min(1, along))));
                double share = Math.min(1, reach - Math.hypot(x + 0.5 - nearest.x(), y + 0.5 - nearest.y()));
                float coverage = geometry.get(2, x, y);
                boolean behind = nearest.z() * (1 - DEPTH_MARGIN) * coverage > geometry.get(0, x, y);
                double alpha = opacity * share * (behind ? 1 - coverage : 1);
                for (int channel = 0; alpha > 0 && channel < 3; channel++) {
                    int at = (channel * colour.height() + y) * colour.width() + x;
                    double ink = (rgb >> (16 - 8 * channel) & 0xff) / 255.0;
                    colour.rgb()[at] += (float) (alpha * (ink - colour.rgb()[at]));
                }
            }
        }
    }

    @Override
    public void renderGeometry(View view, Image depthSpeedCoverage) {
        scene.renderGeometry(view, depthSpeedCoverage);
    }

    @Override
    public void close() {
        scene.close();
    }
}
