package trigs.init.tracking;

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
    private final int[] views;
    private final double pixelSize;

    /** [level][observation][channel]: the colours at the keyframe. */
    private final float[][] colours;

    /** The result of {@link #read}: a colour, then its derivatives by u and by v. */
    private final float[] texel = new float[9];

    /** Chooses up to {@code limit} observations at random: a point near a surfel, and a view that sees it. */
    PhotometricAlignment(List<Surfel> surfels, int limit, FrameSet keyframe, SplittableRandom random) {
        int count = Math.min(
                limit,
                surfels.stream()
                        .mapToInt(surfel -> Long.bitCount(surfel.views()))
                        .sum());
        points = new Vec3[count];
        views = new int[count];
        colours = new float[LEVELS][3 * count];
        pixelSize = surfels.get(0).pixelSize();
        for (int i = 0; i < count; i++) {
            Surfel surfel = surfels.get(random.nextInt(surfels.size()));
            long left = surfel.views();
            for (int skip = random.nextInt(Long.bitCount(left)); skip > 0; skip--) {
                left &= left - 1;
            }
            views[i] = Long.numberOfTrailingZeros(left);
            Vec3 along = surfel.normal()
                    .cross(new Vec3(random.nextDouble() - 0.5, random.nextDouble() - 0.5, random.nextDouble() - 0.5));
            points[i] = surfel.position().plus(along.times(surfel.sampleDistance()));
            for (int level = 0; level < LEVELS; level++) {
                ImagePyramid image = keyframe.images()[views[i]].level(level);
                read(image, image.projection.project(points[i]));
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
            boolean seen = read(
                    image,
                    image.projection.project(placement
                            .rotation()
                            .times(points[i].minus(transform.centre()))
                            .plus(placement.origin())));
            double error = squaredError(level, i);
            sum += seen ? error / (error + ROBUST_SCALE) : 0.6;
        }
        return sum / count;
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
            if (!read(image, projected)) {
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

    /** Samples bilinearly into {@link #texel}. Returns false outside the picture. */
    private boolean read(ImagePyramid image, Vec3 projected) {
        int width = image.projection.width;
        float u = (float) projected.x() - 0.5f;
        float v = (float) projected.y() - 0.5f;
        if (!(projected.z() > 0 && u >= 0 && v >= 0 && u < width - 1 && v < image.projection.height - 1)) {
            return false;
        }
        int at = (int) v * width + (int) u;
        float across = u - (int) u;
        float down = v - (int) v;
        for (int c = 0; c < 3; c++) {
            int topLeft = ImagePyramid.channel(image.colours[at], c);
            int bottomLeft = ImagePyramid.channel(image.colours[at + width], c);
            float topSlope = ImagePyramid.channel(image.colours[at + 1], c) - topLeft;
            float bottomSlope = ImagePyramid.channel(image.colours[at + width + 1], c) - bottomLeft;
            float top = topLeft + across * topSlope;
            texel[6 + c] = bottomLeft + across * bottomSlope - top;
            texel[3 + c] = topSlope + down * (bottomSlope - topSlope);
            texel[c] = top + down * texel[6 + c];
        }
        return true;
    }
}
