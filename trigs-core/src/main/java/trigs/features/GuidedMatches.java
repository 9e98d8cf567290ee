package trigs.features;

import java.util.ArrayList;
import java.util.List;
import trigs.api.Internal;
import trigs.features.Match.Keypoint;
import trigs.features.NearestNeighbours.Best;
import trigs.math.Vec3;

/**
 * Matches the still features of two cameras that are nearly right. A feature competes only with those on its epipolar
 * line, so many are matched that have a twin elsewhere in the picture.
 */
@Internal
public final class GuidedMatches {
    private static final double MAX_RATIO = 0.8;

    /** The least dot product of two matching descriptors. */
    private static final double MIN_LIKENESS = 0.88;

    /** A blob's size in two views differs from what its depths predict by less than this factor. */
    private static final double MAX_MISFIT = 1.5;

    private GuidedMatches() {}

    /** @param pixels how far a feature may lie from its epipolar line */
    public static Matches between(
            List<Features> features, List<LensCamera> cameras, int first, int second, double pixels) {
        List<Feature> a = features.get(first).groups().get(0);
        List<Feature> b = features.get(second).groups().get(0);
        LensCamera one = cameras.get(first);
        LensCamera other = cameras.get(second);
        Vec3 baseline = other.pose().centre().minus(one.pose().centre()).unit();
        Vec3[] raysB =
                b.stream().map(each -> other.direction(each.x(), each.y())).toArray(Vec3[]::new);
        double band = pixels / other.pinhole().fx();
        double zoom = other.pinhole().fx() / one.pinhole().fx();
        Best ofA = new Best(a.size());
        Best ofB = new Best(b.size());
        for (int i = 0; i < a.size(); i++) {
            Vec3 ray = one.direction(a.get(i).x(), a.get(i).y());
            Vec3 normal = baseline.cross(ray);
            double sine = normal.length();
            for (int j = 0; j < raysB.length; j++) {
                if (Math.abs(normal.dot(raysB[j])) < band * sine
                        && ray.cross(raysB[j]).dot(normal) > 0) {
                    // By the law of sines, this is the first camera's distance over the second's.
                    double nearer = baseline.cross(raysB[j]).dot(normal) / (sine * sine);
                    double misfit = nearer * zoom * a.get(i).size() / b.get(j).size();
                    if (misfit < MAX_MISFIT && misfit > 1 / MAX_MISFIT) {
                        float likeness = dot(a.get(i).descriptor(), b.get(j).descriptor());
                        ofA.offer(i, j, likeness);
                        ofB.offer(j, i, likeness);
                    }
                }
            }
        }
        List<Match> matches = new ArrayList<>();
        for (int i = 0; i < a.size(); i++) {
            int j = ofA.index()[i];
            if (ofA.first()[i] > MIN_LIKENESS
                    && ofB.index()[j] == i
                    && Math.max(ofA.ratio(i), ofB.ratio(j)) < MAX_RATIO) {
                matches.add(new Match(keypoint(a.get(i)), keypoint(b.get(j))));
            }
        }
        return new Matches(first, second, matches.stream().distinct().toList());
    }

    private static Keypoint keypoint(Feature feature) {
        return new Keypoint(feature.x(), feature.y(), Keypoint.STILL, feature.size());
    }

    private static float dot(float[] a, float[] b) {
        float sum = 0;
        for (int i = 0; i < a.length; i++) {
            sum += a[i] * b[i];
        }
        return sum;
    }
}
