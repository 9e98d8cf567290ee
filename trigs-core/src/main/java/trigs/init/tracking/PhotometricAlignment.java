package trigs.init.tracking;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import trigs.init.points.Surfel;
import trigs.init.views.ImagePyramid;
import trigs.math.Mat3;
import trigs.math.Vec3;

/**
 * Direct image alignment of one piece of surface: finds the rigid transform under which its points keep their colours
 * from a keyframe to other frames. An observation is one point as one camera sees it. Each camera is compared only with
 * itself, so neither its colour gain nor its time offset matters.
 */
final class PhotometricAlignment {
    private static final int LEVELS = 3;

    /** The squared difference of colour, in quarter levels, at which an observation has half its weight. */
    private static final double ROBUST_SCALE = 3 * 45 * 45;

    /** The cost of rotating by one radian a frame. The cost keeps a textureless surface from spinning. */
    private static final double ROTATION_PRIOR = 1e5;

    /** The Levenberg damping: the cost of a step of one pixel within an iteration. */
    private static final double DAMPING = 2000;

    /** The cost of an observation that has left its picture, and of a surface that no tracked view sees. */
    private static final double UNSEEN_COST = 0.6;

    /** Where a transform per frame has carried a surface after {@code elapsed} of the rig's frames. */
    private record Placement(double elapsed, Mat3 rotation, Vec3 origin) {
        static Placement of(RigidTransform perFrame, double elapsed) {
            RigidTransform whole = perFrame.times(elapsed);
            return new Placement(
                    elapsed,
                    Mat3.ofRotationVector(whole.rotation()),
                    whole.centre().plus(whole.translation()));
        }

        /** Saves the trigonometry where consecutive observations have the same time, as all do on even clocks. */
        Placement at(RigidTransform perFrame, double newElapsed) {
            return newElapsed == elapsed ? this : of(perFrame, newElapsed);
        }
    }

    private final Vec3[] points;

    /** Each observation's view, as an index into a {@link FrameSet}. */
    private final int[] views;

    private final double pixelSize;

    /** [level][observation][channel]: the colours at the keyframe. */
    private final float[][] colours;

    /** The result of {@link #read}: a colour, then its derivatives by u and by v. */
    private final float[] texel = new float[9];

    /** Chooses up to {@code limit} observations at random: a point near a surfel, and a tracked view that sees it. */
    PhotometricAlignment(List<Surfel> surface, int limit, FrameSet keyframe, SplittableRandom random) {
        List<Surfel> surfels = new ArrayList<>(surface.size());
        int available = 0;
        for (Surfel surfel : surface) {
            if ((surfel.views() & keyframe.views()) != 0) {
                surfels.add(surfel);
                available += Long.bitCount(surfel.views() & keyframe.views());
            }
        }
        int count = Math.min(limit, available);
        points = new Vec3[count];
        views = new int[count];
        colours = new float[LEVELS][3 * count];
        pixelSize = surface.get(0).pixelSize();
        for (int i = 0; i < count; i++) {
            Surfel surfel = surfels.get(random.nextInt(surfels.size()));
            long left = surfel.views() & keyframe.views();
            for (int skip = random.nextInt(Long.bitCount(left)); skip > 0; skip--) {
                left &= left - 1;
            }
            views[i] = keyframe.indexOf(Long.numberOfTrailingZeros(left));
            Vec3 along = surfel.normal()
                    .cross(new Vec3(random.nextDouble() - 0.5, random.nextDouble() - 0.5, random.nextDouble() - 0.5));
            points[i] = surfel.position().plus(along.times(surfel.sampleDistance()));
            for (int level = 0; level < LEVELS; level++) {
                ImagePyramid image = keyframe.images()[views[i]].level(level);
                Vec3 projected = image.projection.project(points[i]);
                read(image, projected.x(), projected.y(), projected.z(), false);
                System.arraycopy(texel, 0, colours[level], 3 * i, 3);
            }
        }
    }

    double pixelSize() {
        return pixelSize;
    }

    /** The mean Geman-McClure cost of the first {@code limit} observations, from 0 for unchanged colours to 1. */
    private double cost(RigidTransform transform, FrameSet frameSet, int level, int limit) {
        Placement placement = Placement.of(transform, frameSet.elapsed()[0]);
        int count = Math.min(limit, points.length);
        double sum = 0;
        for (int i = 0; i < count; i++) {
            ImagePyramid image = frameSet.images()[views[i]].level(level);
            placement = placement.at(transform, frameSet.elapsed()[views[i]]);
            Vec3 projected = image.projection.project(placement
                    .rotation()
                    .times(points[i].minus(transform.centre()))
                    .plus(placement.origin()));
            boolean seen = read(image, projected.x(), projected.y(), projected.z(), false);
            double error = squaredError(level, i);
            sum += seen ? error / (error + ROBUST_SCALE) : UNSEEN_COST;
        }
        return count == 0 ? UNSEEN_COST : sum / count;
    }

    /** The mean cost over several frames of a transform that is repeated each frame. */
    double cost(RigidTransform perFrame, List<FrameSet> frameSets, int level, int limit) {
        double sum = 0;
        for (FrameSet frameSet : frameSets) {
            sum += cost(perFrame, frameSet, level, limit);
        }
        return sum / frameSets.size();
    }

    /** One robust Gauss-Newton step at each of the given pyramid levels, on the transform per frame. */
    RigidTransform refine(RigidTransform perFrame, List<FrameSet> frameSets, int... levels) {
        RigidTransform transform = perFrame;
        for (int level : levels) {
            DMatrixRMaj normal = new DMatrixRMaj(6, 6);
            DMatrixRMaj gradient = new DMatrixRMaj(6, 1);
            for (FrameSet frameSet : frameSets) {
                accumulate(transform, frameSet, level, normal.data, gradient.data);
            }
            for (int axis = 0; axis < 3; axis++) {
                normal.add(axis, axis, ROTATION_PRIOR);
                gradient.add(axis, 0, -ROTATION_PRIOR * transform.rotation().get(axis));
                normal.add(3 + axis, 3 + axis, DAMPING / (pixelSize * pixelSize * (1 << 2 * level)));
            }
            DMatrixRMaj step = new DMatrixRMaj(6, 1);
            if (CommonOps_DDRM.solveSPD(normal, gradient, step)) {
                double[] d = step.data;
                transform = new RigidTransform(
                        transform.centre(),
                        transform.rotation().plus(new Vec3(d[0], d[1], d[2])),
                        transform.translation().plus(new Vec3(d[3], d[4], d[5])));
            }
        }
        return transform;
    }

    private void accumulate(
            RigidTransform transform, FrameSet frameSet, int level, double[] normal, double[] gradient) {
        Placement placement = Placement.of(transform, frameSet.elapsed()[0]);
        double[] du = new double[6];
        double[] dv = new double[6];
        for (int i = 0; i < points.length; i++) {
            ImagePyramid image = frameSet.images()[views[i]].level(level);
            placement = placement.at(transform, frameSet.elapsed()[views[i]]);
            Vec3 arm = placement.rotation().times(points[i].minus(transform.centre()));
            Vec3 projected = image.projection.project(arm.plus(placement.origin()));
            if (!read(image, projected.x(), projected.y(), projected.z(), true)) {
                continue;
            }
            Mat3 toPixels = image.projection.toPixels;
            double scale = placement.elapsed() / projected.z();
            jacobian(
                    arm,
                    toPixels.row0().minus(toPixels.row2().times(projected.x())).times(scale),
                    du);
            jacobian(
                    arm,
                    toPixels.row1().minus(toPixels.row2().times(projected.y())).times(scale),
                    dv);
            double weight = ROBUST_SCALE / (ROBUST_SCALE + squaredError(level, i));
            Vec3 residual = Vec3.at(colours[level], 3 * i).minus(Vec3.at(texel, 0));
            Vec3 alongU = Vec3.at(texel, 3);
            Vec3 alongV = Vec3.at(texel, 6);
            double uu = weight * alongU.dot(alongU);
            double uv = weight * alongU.dot(alongV);
            double vv = weight * alongV.dot(alongV);
            double ur = weight * alongU.dot(residual);
            double vr = weight * alongV.dot(residual);
            for (int row = 0; row < 6; row++) {
                gradient[row] += du[row] * ur + dv[row] * vr;
                double withU = du[row] * uu + dv[row] * uv;
                double withV = du[row] * uv + dv[row] * vv;
                for (int column = 0; column < 6; column++) {
                    normal[6 * row + column] += withU * du[column] + withV * dv[column];
                }
            }
        }
    }

    /** A pixel coordinate's derivatives by rotation and translation, from its gradient by the world position. */
    private static void jacobian(Vec3 arm, Vec3 gradient, double[] row) {
        Vec3 byRotation = arm.cross(gradient);
        row[0] = byRotation.x();
        row[1] = byRotation.y();
        row[2] = byRotation.z();
        row[3] = gradient.x();
        row[4] = gradient.y();
        row[5] = gradient.z();
    }

    private double squaredError(int level, int observation) {
        Vec3 residual = Vec3.at(colours[level], 3 * observation).minus(Vec3.at(texel, 0));
        return residual.dot(residual);
    }

    /** Samples bilinearly into {@link #texel}, at 32nds of a pixel. Returns false outside the picture. */
    private boolean read(ImagePyramid image, double x, double y, double z, boolean withDerivatives) {
        int width = image.projection.width;
        double u = x - 31.0 / 64;
        double v = y - 31.0 / 64;
        if (!(z > 0 && u >= 0 && v >= 0 && u < width - 1 && v < image.projection.height - 1)) {
            return false;
        }
        int fineU = (int) (32 * u);
        int fineV = (int) (32 * v);
        int at = (fineV >> 5) * width + (fineU >> 5);
        int across = fineU & 31;
        int down = fineV & 31;
        long topLeft = spread(image.colours[at]);
        long topRight = spread(image.colours[at + 1]);
        long bottomLeft = spread(image.colours[at + width]);
        long bottomRight = spread(image.colours[at + width + 1]);
        long top = mixed(topLeft, topRight, across);
        long bottom = mixed(bottomLeft, bottomRight, across);
        store(mixed(top, bottom, down), 0, 1f / 1024, 0);
        if (withDerivatives) {
            store(mixed(topRight, bottomRight, down), mixed(topLeft, bottomLeft, down), 1f / 32, 3);
            store(bottom, top, 1f / 32, 6);
        }
        return true;
    }

    /** Gives each channel 21 bits of a long, so that one product scales all three. */
    private static long spread(int colour) {
        return (colour & 1023L) | (colour & 1023L << 10) << 11 | (colour & 1023L << 20) << 22;
    }

    /** 32 times the colour that lies {@code steps} 32nds of the way from one spread colour to another. */
    private static long mixed(long from, long to, int steps) {
        return (from << 5) + (to - from) * steps;
    }

    /** Writes the scaled difference of two spread colours into {@link #texel}. */
    private void store(long plus, long minus, float scale, int at) {
        int bits = (1 << 21) - 1;
        texel[at] = scale * (((int) plus & bits) - ((int) minus & bits));
        texel[at + 1] = scale * (((int) (plus >> 21) & bits) - ((int) (minus >> 21) & bits));
        texel[at + 2] = scale * ((int) (plus >> 42) - (int) (minus >> 42));
    }
}
