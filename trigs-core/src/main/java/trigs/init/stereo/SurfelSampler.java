package trigs.init.stereo;

import java.util.ArrayList;
import java.util.List;
import trigs.api.Internal;
import trigs.init.points.Surfel;
import trigs.init.views.Colours;
import trigs.init.views.ImagePyramid;
import trigs.init.views.Projection;
import trigs.math.Vec3;

/** Turns one view's depth map into surfels. A surface is sampled only by the view that sees it best. */
@Internal
public final class SurfelSampler {
    /** The relative difference of depth within which two views' planes count as the same surface. */
    private static final double SAME_SURFACE = 0.1;

    /** The change of colour from pixel to pixel, in quarter levels, below which a surface counts as textureless. */
    private static final double TEXTURELESS = 8;

    private final Stereo stereo;
    private final ImagePyramid[] images;
    private final int view;
    private final DepthMap map;

    /** {@code images} give the colours, and may be finer than the images that were matched. */
    public SurfelSampler(Stereo stereo, ImagePyramid[] images, int view) {
        this.images = images;
        this.stereo = stereo;
        this.view = view;
        map = stereo.maps[view];
    }

    /** Whether no other view sees the node's piece of surface with smaller pixels, by more than 3% of their area. */
    public boolean isBestView(int node) {
        return map.inverseDepth[node] != 0 && !hasBetterView(node, 0.97);
    }

    /** Whether another view's pixels cover less than {@code share} of the area that this view's do at a node. */
    boolean hasBetterView(int node, double share) {
        Vec3 point = map.point(node);
        Vec3 normal = map.normal(node);
        double own = share * pixelArea(view, node, point, normal);
        long candidates =
                map.verified[node] ? map.consistentViews[node] : ((1L << stereo.maps.length) - 1) & ~(1L << view);
        for (; candidates != 0; candidates &= candidates - 1) {
            int candidate = Long.numberOfTrailingZeros(candidates);
            DepthMap other = stereo.maps[candidate];
            Vec3 projected = other.projection.project(point);
            int there = other.nodeAt(projected);
            if (there >= 0
                    && Math.abs(other.depthExcess(there, projected)) < SAME_SURFACE
                    && pixelArea(candidate, there, point, normal) < own) {
                return true;
            }
        }
        return false;
    }

    /** The distance from one node to the next, in pixels of the colour image. */
    public int cell() {
        return (int) Math.round(map.stride * images[view].projection.focal / map.projection.focal);
    }

    /** Samples a node's plane each {@code step} pixels. */
    public List<Surfel> sample(int node, int step) {
        ImagePyramid image = images[view];
        double inverseDepth = map.verified[node] ? stereo.fusedInverseDepth(view, node) : map.inverseDepth[node];
        Projection projection = image.projection;
        int cell = cell();
        int left = node % map.columns * cell;
        int top = node / map.columns * cell;
        long consistentViews = map.verified[node] ? map.consistentViews[node] : 0;
        Vec3 normal = fusedNormal(node, consistentViews);
        double stretch = 1 / Math.sqrt(viewingCosine(projection, map.point(node), normal));
        List<Surfel> surfels = new ArrayList<>();
        for (int y = top + Math.floorMod(step / 2 - top, step);
                y < Math.min(projection.height, top + cell);
                y += step) {
            for (int x = left + Math.floorMod(step / 2 - left, step);
                    x < Math.min(projection.width, left + cell);
                    x += step) {
                double slope =
                        map.inverseDepthAt(node, projection.x(x + 0.5), projection.y(y + 0.5)) - map.inverseDepth[node];
                double depth = 1 / Math.max(inverseDepth / 2, inverseDepth + slope);
                double pixelSize = stretch * depth / projection.focal;

                double texture = texture(image, x, y);
                Vec3 point =
                        projection.eye.plus(projection.ray(x + 0.5, y + 0.5).times(depth));
                surfels.add(new Surfel(
                        point,
                        normal,
                        fusedColour(point, consistentViews | 1L << view),
                        (float) pixelSize,
                        (float) (step * pixelSize),
                        (float) (pixelSize / Math.sqrt(1 + texture / TEXTURELESS)),
                        consistentViews | 1L << view,
                        0));
            }
        }
        return surfels;
    }

    private Vec3 fusedNormal(int node, long consistentViews) {
        Vec3 point = map.point(node);
        Vec3 sum = map.normal(node);
        for (long left = consistentViews; left != 0; left &= left - 1) {
            DepthMap other = stereo.maps[Long.numberOfTrailingZeros(left)];
            sum = sum.plus(other.normal(other.nodeAt(other.projection.project(point))));
        }
        return sum.unit();
    }

    /** The mean colour over a set of views, each divided by its camera's gain. */
    private Vec3 fusedColour(Vec3 point, long views) {
        Vec3 sum = Vec3.ZERO;
        int count = 0;
        for (long left = views; left != 0; left &= left - 1) {
            int other = Long.numberOfTrailingZeros(left);
            int pixel = images[other].projection.pixel(images[other].projection.project(point));
            if (pixel >= 0) {
                sum = sum.plus(Colours.ratio(images[other].colour(pixel), stereo.gains[other]));
                count++;
            }
        }
        return sum.times(1.0 / Math.max(1, count));
    }

    /** The area of a view's pixel on the surface, times a penalty where its plane is not verified. */
    private double pixelArea(int viewer, int node, Vec3 point, Vec3 normal) {
        DepthMap own = stereo.maps[viewer];
        double size = own.projection.project(point).z() / own.projection.focal;
        double penalty = own.verified[node] ? 1 : stereo.images[viewer].mask[own.pixel(node)] ? 6 : 36;
        return penalty * size * size / viewingCosine(own.projection, point, normal);
    }

    private static double viewingCosine(Projection projection, Vec3 point, Vec3 normal) {
        return Math.max(0.2, projection.eye.minus(point).unit().dot(normal));
    }

    /** The mean change of colour per pixel around a pixel, capped so that one hard edge does not take the budget. */
    private static double texture(ImagePyramid image, int x, int y) {
        int width = image.projection.width;
        int centre = image.colours[y * width + x];
        int sum = 0;
        for (int down = -2; down <= 2; down += 2) {
            int row = Math.max(0, Math.min(image.projection.height - 1, y + down)) * width;
            for (int right = -2; right <= 2; right += 2) {
                sum += ImagePyramid.difference(
                        centre, image.colours[row + Math.max(0, Math.min(width - 1, x + right))]);
            }
        }
        return Math.min(8 * TEXTURELESS, sum / 12.0);
    }
}
