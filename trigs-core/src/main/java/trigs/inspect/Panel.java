package trigs.inspect;

import java.awt.Color;
import java.awt.Font;
import java.awt.Graphics2D;
import java.awt.geom.Ellipse2D;
import java.awt.geom.Line2D;
import java.awt.geom.Rectangle2D;
import java.awt.image.BufferedImage;
import trigs.camera.Feed;
import trigs.math.Vec3;

/** One rectangle of the sheet, in its own pixel coordinates. The z of a position is ignored. */
record Panel(Graphics2D graphics, int width, int height) {
    static final Color TRAIN = new Color(0x56b4e9);
    static final Color TEST = new Color(0xe69f00);

    /** A server may have no fonts, and Java reports that by throwing. The drawing is still of use without labels. */
    private static final boolean HAS_FONTS = hasFonts();

    /** Java2D is slow to clip coordinates far beyond this. */
    private static final double FAR = 1e6;

    static Color colourOf(Feed feed) {
        return feed.heldOut() ? TEST : TRAIN;
    }

    void line(Vec3 from, Vec3 to, Color colour) {
        if (isNear(from) && isNear(to)) {
            graphics.setColor(colour);
            graphics.draw(new Line2D.Double(from.x(), from.y(), to.x(), to.y()));
        }
    }

    void dot(Vec3 at, Color colour) {
        if (isNear(at)) {
            graphics.setColor(colour);
            graphics.fill(new Rectangle2D.Double(at.x() - 0.75, at.y() - 0.75, 1.5, 1.5));
        }
    }

    void ring(Vec3 at, Color colour) {
        if (isNear(at)) {
            graphics.setColor(colour);
            graphics.draw(new Ellipse2D.Double(at.x() - 5, at.y() - 5, 10, 10));
        }
    }

    void label(String text, Vec3 at, Color colour) {
        if (HAS_FONTS && isNear(at)) {
            graphics.setFont(new Font(Font.SANS_SERIF, Font.PLAIN, 12));
            graphics.setColor(colour);
            graphics.drawString(text, (float) at.x(), (float) at.y());
        }
    }

    void title(String text, Color colour) {
        graphics.setColor(new Color(0, 0, 0, 170));
        graphics.fillRect(0, 0, width, 19);
        label(text, new Vec3(6, 14, 0), colour);
    }

    private static boolean isNear(Vec3 at) {
        return Math.abs(at.x()) < FAR && Math.abs(at.y()) < FAR;
    }

    private static boolean hasFonts() {
        try {
            new BufferedImage(1, 1, BufferedImage.TYPE_INT_RGB).createGraphics().drawString("x", 0, 0);
            return true;
        } catch (RuntimeException | InternalError | LinkageError noFonts) {
            return false;
        }
    }
}
