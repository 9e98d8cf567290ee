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
 * Points of one piece of surface, each as one camera saw it at a keyframe, and the rigid move that carries their
 * colours into other frames. A camera is only compared with itself, so its colour and its sync offset drop out.
 */
final class PhotometricAlignment {
    static final int LEVELS = 3;

    /** The squared difference of colour, in quarter levels, at which a sighting counts as half lost. */
    private static final double OUTLIER = 3 * 45 * 45;

    /** What a turn of one radian a frame costs, so that a plain patch does not spin. */
    private static final double TURN_PRIOR = 1e5;

    /** What a step of one pixel costs within an iteration. */
    private static final double DAMPING = 2000;

    /** Every view's pyramid at so many frames from the keyframe: [level][view]. */
    record Instant(int frames, ImagePyramid[][] plates) {}

    private final Vec3[] points;
    private final int[] views;
    private final double footprint;

    /** [level][sighting][channel]. */
    private final float[][] colours;

    /** A sampled colour, then its slopes in u and in v. */
    private final float[] sample = new float[9];

    /** Takes up to {@code limit} of the surfels' sightings, at random. */
    PhotometricAlignment(List<Surfel> surfels, int limit, Instant keyframe, SplittableRandom random) {
        int count = Math.min(
                limit,
                surfels.stream()
                        .mapToInt(surfel -> Long.bitCount(surfel.views()))
                        .sum());
        points = new Vec3[count];
        views = new int[count];
        colours = new float[LEVELS][3 * count];
        footprint = surfels.get(0).footprint();
        for (int i = 0; i < count; i++) {
            Surfel surfel = surfels.get(random.nextInt(surfels.size()));
            long left = surfel.views();
            for (int skip = random.nextInt(Long.bitCount(left)); skip > 0; skip--) {
                left &= left - 1;
            }
            views[i] = Long.numberOfTrailingZeros(left);
            Vec3 along = surfel.normal()
                    .cross(new Vec3(random.nextDouble() - 0.5, random.nextDouble() - 0.5, random.nextDouble() - 0.5));
            points[i] = surfel.position().plus(along.times(surfel.pitch()));
            for (int level = 0; level < LEVELS; level++) {
                ImagePyramid plate = keyframe.plates()[level][views[i]];
                read(plate, plate.lens.project(points[i]));
                System.arraycopy(sample, 0, colours[level], 3 * i, 3);
            }
        }
    }

    double footprint() {
        return footprint;
    }

    /** From 0 for colours that all stay the same to 1, over the first {@code limit} sightings. */
    double cost(RigidTransform move, Instant instant, int level, int limit) {
        Mat3 rotation = Mat3.ofRotationVector(move.turn());
        Vec3 origin = move.centre().plus(move.shift());
        int count = Math.min(limit, points.length);
        double sum = 0;
        for (int i = 0; i < count; i++) {
            ImagePyramid plate = instant.plates()[level][views[i]];
            boolean seen = read(
                    plate,
                    plate.lens.project(
                            rotation.times(points[i].minus(move.centre())).plus(origin)));
            double error = squaredError(level, i);
            sum += seen ? error / (error + OUTLIER) : 0.6;
        }
        return sum / count;
    }

    /** The summed cost of a move per frame over several instants. */
    double cost(RigidTransform perFrame, List<Instant> instants, int level, int limit) {
        double sum = 0;
        for (Instant instant : instants) {
            sum += cost(perFrame.times(instant.frames()), instant, level, limit);
        }
        return sum / instants.size();
    }

    /** One robust Gauss-Newton step at each of the given pyramid levels, on a move per frame. */
    RigidTransform refine(RigidTransform perFrame, List<Instant> instants, int... levels) {
        RigidTransform move = perFrame;
        for (int level : levels) {
            DMatrixRMaj normal = new DMatrixRMaj(6, 6);
            DMatrixRMaj gradient = new DMatrixRMaj(6, 1);
            for (Instant instant : instants) {
                accumulate(move.times(instant.frames()), instant, level, normal.data, gradient.data);
            }
            for (int axis = 0; axis < 3; axis++) {
                normal.add(axis, axis, TURN_PRIOR);
                gradient.add(axis, 0, -TURN_PRIOR * move.turn().get(axis));
                normal.add(3 + axis, 3 + axis, DAMPING / (footprint * footprint * (1 << 2 * level)));
            }
            DMatrixRMaj step = new DMatrixRMaj(6, 1);
            if (CommonOps_DDRM.solveSPD(normal, gradient, step)) {
                double[] d = step.data;
                move = new RigidTransform(
                        move.centre(),
                        move.turn().plus(new Vec3(d[0], d[1], d[2])),
                        move.shift().plus(new Vec3(d[3], d[4], d[5])));
            }
        }
        return move;
    }

    private void accumulate(RigidTransform move, Instant instant, int level, double[] normal, double[] gradient) {
        Mat3 rotation = Mat3.ofRotationVector(move.turn());
        Vec3 origin = move.centre().plus(move.shift());
        double[] du = new double[6];
        double[] dv = new double[6];
        for (int i = 0; i < points.length; i++) {
            ImagePyramid plate = instant.plates()[level][views[i]];
            Vec3 arm = rotation.times(points[i].minus(move.centre()));
            Vec3 projected = plate.lens.project(arm.plus(origin));
            if (!read(plate, projected)) {
                continue;
            }
            Mat3 toPixels = plate.lens.toPixels;
            double scale = instant.frames() / projected.z();
            jacobian(
                    arm,
                    toPixels.row0().minus(toPixels.row2().times(projected.x())).times(scale),
                    du);
            jacobian(
                    arm,
                    toPixels.row1().minus(toPixels.row2().times(projected.y())).times(scale),
                    dv);
            double weight = OUTLIER / (OUTLIER + squaredError(level, i));
            Vec3 residual = Vec3.at(colours[level], 3 * i).minus(Vec3.at(sample, 0));
            Vec3 alongU = Vec3.at(sample, 3);
            Vec3 alongV = Vec3.at(sample, 6);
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

    /** A pixel coordinate's derivatives by turn and shift, from its gradient in the world. */
    private static void jacobian(Vec3 arm, Vec3 gradient, double[] row) {
        Vec3 torque = arm.cross(gradient);
        row[0] = torque.x();
        row[1] = torque.y();
        row[2] = torque.z();
        row[3] = gradient.x();
        row[4] = gradient.y();
        row[5] = gradient.z();
    }

    private double squaredError(int level, int sighting) {
        Vec3 residual = Vec3.at(colours[level], 3 * sighting).minus(Vec3.at(sample, 0));
        return residual.dot(residual);
    }

    /** Samples bilinearly; false outside the picture. */
    private boolean read(ImagePyramid plate, Vec3 projected) {
        int width = plate.lens.width;
        float u = (float) projected.x() - 0.5f;
        float v = (float) projected.y() - 0.5f;
        if (!(projected.z() > 0 && u >= 0 && v >= 0 && u < width - 1 && v < plate.lens.height - 1)) {
            return false;
        }
        int at = (int) v * width + (int) u;
        float across = u - (int) u;
        float down = v - (int) v;
        for (int c = 0; c < 3; c++) {
            int topLeft = ImagePyramid.channel(plate.colours[at], c);
            int bottomLeft = ImagePyramid.channel(plate.colours[at + width], c);
            float topSlope = ImagePyramid.channel(plate.colours[at + 1], c) - topLeft;
            float bottomSlope = ImagePyramid.channel(plate.colours[at + width + 1], c) - bottomLeft;
            float top = topLeft + across * topSlope;
            sample[6 + c] = bottomLeft + across * bottomSlope - top;
            sample[3 + c] = topSlope + down * (bottomSlope - topSlope);
            sample[c] = top + down * sample[6 + c];
        }
        return true;
    }
}
