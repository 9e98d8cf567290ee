package trigs.inspect;

import java.awt.Color;
import java.awt.geom.Rectangle2D;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import trigs.camera.Camera;
import trigs.camera.Feed;
import trigs.math.Mat3;
import trigs.math.Vec3;

/** The cameras and the points from above, from the front and from the side. Up is the cameras' mean up. */
final class RigMap {
    /** A generous box for one letter of a label, in pixels. */
    private static final int LETTER_WIDTH = 8;

    private static final int LETTER_HEIGHT = 13;

    private final List<Feed> feeds;
    private final List<ColouredPoint> points;
    private final Vec3 right;
    private final Vec3 down;
    private final Vec3 ahead;

    RigMap(List<Feed> feeds, List<ColouredPoint> points) {
        this.feeds = feeds;
        this.points = points;
        Mat3 first = feeds.get(0).camera().pose().rotation();
        Vec3 meanDown = feeds.stream()
                .map(feed -> feed.camera().pose().rotation().row1())
                .reduce(Vec3.ZERO, Vec3::plus)
                .unit();
        Vec3 level = first.row0().cross(meanDown);
        down = level.length() > 0.1 ? meanDown : first.row1();
        ahead = first.row0().cross(down).unit();
        right = down.cross(ahead);
    }

    void draw(Panel above, Panel front, Panel side) {
        draw(above, "From above (held-out cameras in orange)", right, ahead.times(-1));
        draw(front, "From the front", right, down);
        draw(side, "From the side", ahead, down);
    }

    private void draw(Panel panel, String title, Vec3 across, Vec3 downwards) {
        double[] xs = span(across);
        double[] ys = span(downwards);
        double scale =
                0.76 / Math.max(1e-9, Math.max((xs[1] - xs[0]) / panel.width(), (ys[1] - ys[0]) / panel.height()));
        UnaryOperator<Vec3> toPanel = world -> new Vec3(
                panel.width() / 2.0 + scale * (world.dot(across) - (xs[0] + xs[1]) / 2),
                panel.height() / 2.0 + 8 + scale * (world.dot(downwards) - (ys[0] + ys[1]) / 2),
                0);
        points.forEach(dot -> panel.dot(toPanel.apply(dot.position()), new Color(dot.colour()).brighter()));
        List<Rectangle2D> labelled = new ArrayList<>();
        for (Feed feed : feeds) {
            Camera camera = feed.camera();
            Vec3 centre = toPanel.apply(camera.pose().centre());
            Vec3[] corners = new Vec3[4];
            Arrays.setAll(
                    corners,
                    i -> toPanel.apply(camera.unproject(
                            i == 1 || i == 2 ? camera.width() : 0, i < 2 ? 0 : camera.height(), 20 / scale)));
            for (int i = 0; i < corners.length; i++) {
                panel.line(centre, corners[i], Panel.colourOf(feed));
                // The picture's top edge is white, which shows a camera that is upside down.
                panel.line(corners[i], corners[(i + 1) % 4], i == 0 ? Color.WHITE : Panel.colourOf(feed));
            }
            Rectangle2D box = new Rectangle2D.Double(
                    centre.x(), centre.y(), LETTER_WIDTH * (feed.name().length() + 1.0), LETTER_HEIGHT);
            if (labelled.stream().noneMatch(box::intersects)) {
                labelled.add(box);
                panel.label(feed.name(), centre.plus(new Vec3(3, -3, 0)), Color.LIGHT_GRAY);
            }
        }
        panel.title(title, Color.WHITE);
    }

    /** The least and greatest coordinate along an axis, of every camera and of the middle 80% of the points. */
    private double[] span(Vec3 axis) {
        double[] coordinates = points.stream()
                .mapToDouble(dot -> dot.position().dot(axis))
                .sorted()
                .toArray();
        double[] all = DoubleStream.concat(
                        feeds.stream()
                                .mapToDouble(
                                        feed -> feed.camera().pose().centre().dot(axis)),
                        Arrays.stream(
                                coordinates, coordinates.length / 10, coordinates.length - coordinates.length / 10))
                .sorted()
                .toArray();
        return new double[] {all[0], all[all.length - 1]};
    }
}
