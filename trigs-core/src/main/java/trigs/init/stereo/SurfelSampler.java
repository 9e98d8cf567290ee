package trigs.init.stereo;

import java.util.ArrayList;
import java.util.List;
import trigs.init.points.Surfel;
import trigs.init.views.Colours;
import trigs.init.views.ImagePyramid;
import trigs.init.views.Projection;
import trigs.math.Vec3;

/** Turns one view's depth map into surfels, leaving out what another view sees better, so that a surface gets one layer. */
public final class SurfelSampler {
    /** The relative difference of depth within which two views' guesses mean the same surface. */
    private static final double GUESS_TOLERANCE = 0.1;

    /** The change of colour from pixel to pixel, in quarter levels, below which a surface counts as plain. */
    private static final double PLAIN = 8;

    private final Stereo stereo;
    private final ImagePyramid[] plates;
    private final int view;
    private final DepthMap map;

    /** {@code plates} give the colours, and may be finer than those that were matched. */
    public SurfelSampler(Stereo stereo, ImagePyramid[] plates, int view) {
        this.plates = plates;
        this.stereo = stereo;
        this.view = view;
        map = stereo.maps[view];
    }

    /** Whether no other view has a better claim to the node's piece of surface. */
    public boolean owns(int node) {
        if (map.inverse[node] == 0) {
            return false;
        }
        Vec3 point = map.point(node);
        Vec3 normal = map.normal(node);
        double own = 0.97 * coarseness(view, node, point, normal);
        long rivals = map.verified[node] ? map.witnesses[node] : ((1L << stereo.maps.length) - 1) & ~(1L << view);
        for (; rivals != 0; rivals &= rivals - 1) {
            int rival = Long.numberOfTrailingZeros(rivals);
            DepthMap other = stereo.maps[rival];
            Vec3 projected = other.lens.project(point);
            int there = other.nodeAt(projected);
            if (there >= 0
                    && Math.abs(other.excess(there, projected)) < GUESS_TOLERANCE
                    && coarseness(rival, there, point, normal) < own) {
                return false;
            }
        }
        return true;
    }

    /** The pixels from one node to the next. */
    public int cell() {
        return (int) Math.round(map.stride * plates[view].lens.focal / map.lens.focal);
    }

    /** Samples a node's plane each {@code step} pixels. */
    public List<Surfel> sample(int node, int step) {
        ImagePyramid plate = plates[view];
        double inverse = map.verified[node] ? stereo.agreedInverse(view, node) : map.inverse[node];
        Projection lens = plate.lens;
        int cell = cell();
        int left = node % map.columns * cell;
        int top = node / map.columns * cell;
        long witnesses = map.verified[node] ? map.witnesses[node] : 0;
        Vec3 normal = agreedNormal(node, witnesses);
        double stretch = 1 / Math.sqrt(facing(lens, map.point(node), normal));
        List<Surfel> surfels = new ArrayList<>();
        for (int y = top + Math.floorMod(step / 2 - top, step); y < Math.min(lens.height, top + cell); y += step) {
            for (int x = left + Math.floorMod(step / 2 - left, step);
                    x < Math.min(lens.width, left + cell);
                    x += step) {
                double slope = map.inverseAt(node, lens.x(x + 0.5), lens.y(y + 0.5)) - map.inverse[node];
                double depth = 1 / Math.max(inverse / 2, inverse + slope);
                double footprint = stretch * depth / lens.focal;

                double detail = detail(plate, x, y);
                Vec3 point = lens.eye.plus(lens.ray(x + 0.5, y + 0.5).times(depth));
                surfels.add(new Surfel(
                        point,
                        normal,
                        agreedColour(point, witnesses | 1L << view),
                        (float) footprint,
                        (float) (step * footprint),
                        (float) (footprint / Math.sqrt(1 + detail / PLAIN)),
                        witnesses | 1L << view,
                        0));
            }
        }
        return surfels;
    }

    private Vec3 agreedNormal(int node, long witnesses) {
        Vec3 point = map.point(node);
        Vec3 sum = map.normal(node);
        for (long left = witnesses; left != 0; left &= left - 1) {
            DepthMap other = stereo.maps[Long.numberOfTrailingZeros(left)];
            sum = sum.plus(other.normal(other.nodeAt(other.lens.project(point))));
        }
        return sum.unit();
    }

    /** The mean over the views, in the mean camera's colours. */
    private Vec3 agreedColour(Vec3 point, long views) {
        Vec3 sum = Vec3.ZERO;
        int count = 0;
        for (long left = views; left != 0; left &= left - 1) {
            int other = Long.numberOfTrailingZeros(left);
            int pixel = plates[other].lens.pixel(plates[other].lens.project(point));
            if (pixel >= 0) {
                sum = sum.plus(Colours.ratio(plates[other].colour(pixel), stereo.gains[other]));
                count++;
            }
        }
        return sum.times(1.0 / Math.max(1, count));
    }

    /** The area of a view's pixel on the surface, enlarged where the view only guesses. */
    private double coarseness(int of, int node, Vec3 point, Vec3 normal) {
        DepthMap own = stereo.maps[of];
        double size = own.lens.project(point).z() / own.lens.focal;
        double doubt = own.verified[node] ? 1 : stereo.plates[of].wanted[own.pixel(node)] ? 6 : 36;
        return doubt * size * size / facing(own.lens, point, normal);
    }

    private static double facing(Projection lens, Vec3 point, Vec3 normal) {
        return Math.max(0.2, lens.eye.minus(point).unit().dot(normal));
    }

    /** The mean change of colour per pixel around a pixel, capped so that one hard edge does not take the budget. */
    private static double detail(ImagePyramid plate, int x, int y) {
        int width = plate.lens.width;
        int centre = plate.colours[y * width + x];
        int sum = 0;
        for (int down = -2; down <= 2; down += 2) {
            int row = Math.max(0, Math.min(plate.lens.height - 1, y + down)) * width;
            for (int right = -2; right <= 2; right += 2) {
                sum += ImagePyramid.difference(
                        centre, plate.colours[row + Math.max(0, Math.min(width - 1, x + right))]);
            }
        }
        return Math.min(8 * PLAIN, sum / 12.0);
    }
}
