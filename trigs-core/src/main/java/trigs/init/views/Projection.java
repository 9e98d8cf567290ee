package trigs.init.views;

import trigs.api.Internal;
import trigs.camera.Camera;
import trigs.math.Mat3;
import trigs.math.Vec3;

/** A camera with its projection multiplied out, for loops that project millions of points. */
@Internal
public final class Projection {
    public final Camera camera;
    public final Vec3 eye;
    public final int width;
    public final int height;
    public final double focal;

    /** K R, which maps a world offset from the camera's centre, the eye, to a homogeneous pixel position. */
    public final Mat3 toPixels;

    /** Rotates a direction from the camera's frame to the world's. */
    public final Mat3 toWorld;

    private final double inverseFx;
    private final double inverseFy;

    Projection(Camera camera) {
        this.camera = camera;
        inverseFx = 1 / camera.fx();
        inverseFy = 1 / camera.fy();
        eye = camera.pose().centre();
        width = camera.width();
        height = camera.height();
        focal = Math.sqrt(camera.fx() * camera.fy());
        toPixels = new Mat3(
                        new Vec3(camera.fx(), 0, camera.cx()), new Vec3(0, camera.fy(), camera.cy()), new Vec3(0, 0, 1))
                .times(camera.pose().rotation());
        toWorld = camera.pose().rotation().transposed();
    }

    /** The projection of a picture whose pixels are blocks of {@code factor} x {@code factor}. Incomplete blocks are dropped. */
    public Projection shrunk(int factor) {
        int columns = Math.max(1, width / factor);
        int rows = Math.max(1, height / factor);
        return new Projection(
                camera.cropped(0, 0, columns * factor, rows * factor).resized(columns, rows));
    }

    /** Returns (u, v, z): the position in pixels and the depth. */
    public Vec3 project(Vec3 world) {
        Vec3 p = toPixels.times(world.minus(eye));
        double inverse = 1 / p.z();
        return new Vec3(p.x() * inverse, p.y() * inverse, p.z());
    }

    /** The index of the pixel at a result of {@link #project}, or -1 outside the picture. */
    public int pixel(Vec3 projected) {
        boolean inside = projected.z() > 0
                && projected.x() >= 0
                && projected.x() < width
                && projected.y() >= 0
                && projected.y() < height;
        return inside ? (int) projected.y() * width + (int) projected.x() : -1;
    }

    /** The camera-frame x / z of the ray through pixel position {@code u}. */
    public double x(double u) {
        return (u - camera.cx()) * inverseFx;
    }

    public double y(double v) {
        return (v - camera.cy()) * inverseFy;
    }

    /** The world offset from the eye to depth 1 at a pixel position. */
    public Vec3 ray(double u, double v) {
        return toWorld.times(new Vec3(x(u), y(v), 1));
    }
}
