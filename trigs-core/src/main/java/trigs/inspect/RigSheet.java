package trigs.inspect;

import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.RenderingHints;
import java.awt.image.BufferedImage;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import javax.imageio.ImageIO;
import trigs.camera.Camera;
import trigs.camera.Feed;
import trigs.capture.Capture;
import trigs.capture.CapturePlan;
import trigs.image.Picture;
import trigs.image.Resampler;
import trigs.io.AtomicFile;
import trigs.math.Vec3;

/**
 * Draws one picture that reveals a wrong calibration: maps of the rig, and views with the points laid over them. Each
 * view also gets the epipolar line of the first view's centre, which must cross the same object in every view.
 */
public final class RigSheet {
    private static final int COLUMNS = 3;
    private static final int WIDTH = 560;
    private static final int MAP_HEIGHT = 420;
    private static final int GAP = 4;
    private static final int MAX_VIEWS = 9;
    private static final int MAX_POINTS = 8000;
    private static final Color EPIPOLAR_LINE = new Color(0xff40ff);

    private final CapturePlan plan;
    private final List<ColouredPoint> points;
    private final List<Feed> views;
    private final int viewHeight;
    private final BufferedImage sheet;

    private RigSheet(CapturePlan plan) {
        this.plan = plan;
        points = ColouredPoint.sample(plan, MAX_POINTS);
        List<Feed> feeds = plan.rig().feeds();
        int count = Math.min(MAX_VIEWS, feeds.size());
        views = IntStream.range(0, count)
                .mapToObj(i -> feeds.get(i * feeds.size() / count))
                .toList();
        Camera first = views.get(0).camera();
        viewHeight = Math.max(WIDTH / 3, Math.min(WIDTH, WIDTH * first.height() / first.width()));
        int rows = (count + COLUMNS - 1) / COLUMNS;
        sheet = new BufferedImage(
                COLUMNS * (WIDTH + GAP) - GAP, MAP_HEIGHT + rows * (viewHeight + GAP), BufferedImage.TYPE_INT_RGB);
    }

    public static void write(CapturePlan plan, Path png) {
        BufferedImage sheet = new RigSheet(plan).draw();
        AtomicFile.write(png, out -> ImageIO.write(sheet, "png", out));
    }

    private BufferedImage draw() {
        new RigMap(plan.rig().feeds(), points)
                .draw(panel(0, 0, MAP_HEIGHT), panel(1, 0, MAP_HEIGHT), panel(2, 0, MAP_HEIGHT));
        for (int i = 0; i < views.size(); i++) {
            drawView(panel(i % COLUMNS, MAP_HEIGHT + GAP + i / COLUMNS * (viewHeight + GAP), viewHeight), views.get(i));
        }
        return sheet;
    }

    private Panel panel(int column, int top, int height) {
        Graphics2D graphics = sheet.createGraphics();
        graphics.translate(column * (WIDTH + GAP), top);
        graphics.clipRect(0, 0, WIDTH, height);
        graphics.setRenderingHint(RenderingHints.KEY_ANTIALIASING, RenderingHints.VALUE_ANTIALIAS_ON);
        graphics.setColor(new Color(0x20242b));
        graphics.fillRect(0, 0, WIDTH, height);
        return new Panel(graphics, WIDTH, height);
    }

    private void drawView(Panel panel, Feed feed) {
        Camera full = feed.camera();
        double scale = Math.min((double) panel.width() / full.width(), (double) panel.height() / full.height());
        Camera camera =
                full.resized(Math.max(1, (int) (full.width() * scale)), Math.max(1, (int) (full.height() * scale)));
        if (feed.frames() > 0) {
            panel.graphics().drawImage(frame(feed, camera), 0, 0, null);
        }
        List<Vec3> seen = points.stream()
                .filter(dot -> dot.isSeenBy(camera))
                .map(dot -> camera.project(dot.position()))
                .sorted(Comparator.comparingDouble(at -> -at.z()))
                .toList();
        for (int i = 0; i < seen.size(); i++) {
            // From blue for the farthest to red for the nearest.
            panel.dot(seen.get(i), Color.getHSBColor(0.62f * (1 - (float) i / seen.size()), 0.9f, 1));
        }
        drawEpipolarLine(panel, camera, feed.equals(views.get(0)));
        panel.title(
                feed.name()
                        + (feed.heldOut() ? " (held out)" : "")
                        + (points.isEmpty() ? "" : ", sees " + 100 * seen.size() / points.size() + "% of the points"),
                Panel.colourOf(feed));
    }

    private void drawEpipolarLine(Panel panel, Camera camera, boolean own) {
        Camera first = views.get(0).camera();
        if (own) {
            panel.ring(new Vec3(camera.width() / 2.0, camera.height() / 2.0, 0), EPIPOLAR_LINE);
            return;
        }
        // The ray is drawn in pieces, so that the part behind this camera can be left out.
        double extent = plan.rig().extent();
        for (double depth = extent / 100; depth < extent * 1000; depth *= 1.1) {
            Vec3 from = camera.project(first.unproject(first.width() / 2.0, first.height() / 2.0, depth));
            Vec3 to = camera.project(first.unproject(first.width() / 2.0, first.height() / 2.0, depth * 1.1));
            if (from.z() > 0 && to.z() > 0) {
                panel.line(from, to, EPIPOLAR_LINE);
            }
        }
    }

    /** The feed's picture at the instant of the first point cloud. */
    private BufferedImage frame(Feed feed, Camera size) {
        double time = plan.points().isEmpty() ? 0 : plan.points().get(0).time();
        int frame;
        try (Capture capture = plan.openLazily()) {
            frame = Math.max(0, Math.min(feed.frames() - 1, capture.frameAt(feed, time)));
        }
        BufferedImage image = new BufferedImage(size.width(), size.height(), BufferedImage.TYPE_INT_RGB);
        try (Capture.Frames frames = plan.decode(feed, frame)) {
            Picture picture = Resampler.resize(frames.next(), size.width(), size.height());
            for (int y = 0; y < size.height(); y++) {
                for (int x = 0; x < size.width(); x++) {
                    int rgb = picture.get(0, x, y) << 16 | picture.get(1, x, y) << 8 | picture.get(2, x, y);
                    image.setRGB(x, y, picture.isValid(y * size.width() + x) ? rgb : rgb >> 2 & 0x3f3f3f);
                }
            }
        }
        return image;
    }
}
