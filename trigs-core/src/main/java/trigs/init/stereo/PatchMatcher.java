package trigs.init.stereo;

import java.util.List;
import java.util.SplittableRandom;
import trigs.init.views.ImagePyramid;

/**
 * PatchMatch stereo for one view: each node tries its neighbours' planes, perturbations of its own plane and random
 * planes, and keeps the one of lowest cost. Two small priors, for agreement with the neighbours and with the initial
 * depth, decide where there is no texture.
 */
final class PatchMatcher {
    /** Gives a random inverse depth to try at a pixel. */
    interface DepthSampler {
        double sample(int pixelX, int pixelY, SplittableRandom random);
    }

    /** The offsets, in columns and rows, of the nodes whose planes are tried. The first four nodes are adjacent. */
    private static final int[][] NEIGHBOURS = {{-1, 0}, {0, -1}, {1, 0}, {0, 1}, {-3, -2}, {2, -3}, {3, 2}, {-2, 3}};

    // A node is compared with SOURCE_VIEWS other views, and with more while its cost is above UNMATCHED_COST.
    private static final int SOURCE_VIEWS = 5;
    private static final int SOURCE_VIEWS_WHILE_UNMATCHED = 9;
    private static final float UNMATCHED_COST = 0.55f;

    // The most that each prior adds to a photometric cost, which runs from 0 to 1.
    private static final float SMOOTHNESS_WEIGHT = 0.04f;
    private static final float INITIAL_DEPTH_WEIGHT = 0.1f;

    /** The tangent of the steepest slant that a plane may have to the picture. */
    private static final float MAX_SLANT = 8;

    private final ImagePyramid image;
    private final DepthMap map;
    private final List<PatchScorer.SourceView> sourceViews;
    private final DepthSampler depthSampler;
    private final SplittableRandom random;
    private final PatchScorer scorer;
    private final float[] initialInverseDepth;
    private final float[] totals = new float[PatchScorer.PLANES];

    /** A relative change of depth that counts as another surface. */
    private final float depthStep;

    private int candidates;

    PatchMatcher(
            ImagePyramid image,
            DepthMap map,
            List<PatchScorer.SourceView> sourceViews,
            int patchRadius,
            DepthSampler depthSampler,
            long seed) {
        this.image = image;
        this.map = map;
        this.sourceViews = sourceViews;
        this.depthSampler = depthSampler;
        random = new SplittableRandom(seed);
        scorer = new PatchScorer(patchRadius);
        initialInverseDepth = map.inverseDepth.clone();
        for (int node = 0; node < map.nodes(); node++) {
            map.cost[node] = image.mask[map.pixel(node)] ? map.cost[node] : 1;
        }
        depthStep = (float) Math.min(0.15, 8 / image.projection.focal);
    }

    /** Sweeps the nodes forwards and backwards in turn, so that a good plane spreads both ways. */
    void run(int[] nodes, int sweeps) {
        for (int sweep = 0; sweep < sweeps; sweep++) {
            for (int i = 0; i < nodes.length; i++) {
                improve(nodes[sweep % 2 == 0 ? i : nodes.length - 1 - i]);
            }
        }
    }

    private void improve(int node) {
        boolean unmatched = map.inverseDepth[node] == 0 || (map.cost[node] > UNMATCHED_COST && !map.verified[node]);
        propose(node, unmatched);
        scorer.begin(image, map, node);
        int limit = unmatched ? SOURCE_VIEWS_WHILE_UNMATCHED : SOURCE_VIEWS;
        for (int i = 0, used = 0; i < sourceViews.size() && used < limit; i++) {
            if ((unmatched && i < SOURCE_VIEWS) || scorer.sees(sourceViews.get(i))) {
                scorer.compare(sourceViews.get(i));
                used++;
            }
        }
        for (int i = 0; i < totals.length; i++) {
            totals[i] = scorer.cost(i);
        }
        addPriors(node);
        int best = 0;
        for (int i = 1; i < totals.length; i++) {
            best = totals[i] < totals[best] ? i : best;
        }
        map.set(node, scorer.inverseDepth[best], scorer.slopeX[best], scorer.slopeY[best]);
        map.cost[node] = scorer.cost(best);
    }

    /** Fills the scorer with the node's own plane, its neighbours', perturbations of its own, and random planes. */
    private void propose(int node, boolean unmatched) {
        candidates = 0;
        addCandidate(map.inverseDepth[node], map.slopeX[node], map.slopeY[node]);
        for (int[] offset : NEIGHBOURS) {
            int other = map.neighbour(node, offset[0], offset[1]);
            if (other >= 0 && map.inverseDepth[other] > 0) {
                addCandidate(map.inverseDepthAt(other, map.x(node), map.y(node)), map.slopeX[other], map.slopeY[other]);
            }
        }
        int perturbations = candidates == 0 ? 0 : unmatched ? 2 : PatchScorer.PLANES - 1 - candidates;
        for (int i = 0; i < perturbations; i++) {
            float own = scorer.inverseDepth[0];
            float shift = depthStep / (1 << (i % 4));
            float tilt = i % 2 == 0 ? 0.1f * own : 0.6f * own;
            addCandidate(
                    own * (1 + shift * randomSigned()),
                    scorer.slopeX[0] + tilt * randomSigned(),
                    scorer.slopeY[0] + tilt * randomSigned());
        }
        while (candidates < PatchScorer.PLANES) {
            float sampled = (float) depthSampler.sample(map.pixelX(node), map.pixelY(node), random);
            float tilt = sampled * (candidates % 3);
            addCandidate(sampled, tilt * randomSigned(), tilt * randomSigned());
        }
    }

    private void addCandidate(float inverseDepth, float slopeX, float slopeY) {
        if (inverseDepth > 1e-20f && Math.abs(slopeX) + Math.abs(slopeY) < MAX_SLANT * inverseDepth) {
            scorer.inverseDepth[candidates] = inverseDepth;
            scorer.slopeX[candidates] = slopeX;
            scorer.slopeY[candidates] = slopeY;
            candidates++;
        }
    }

    private void addPriors(int node) {
        for (int side = 0; side < 4; side++) {
            int other = map.neighbour(node, NEIGHBOURS[side][0], NEIGHBOURS[side][1]);
            if (other >= 0 && map.inverseDepth[other] > 0) {
                float expected = map.inverseDepthAt(other, map.x(node), map.y(node));
                float scale = 1 / map.inverseDepth[other];
                for (int i = 0; i < totals.length; i++) {
                    float slopeDifference = Math.abs(scorer.slopeX[i] - map.slopeX[other])
                            + Math.abs(scorer.slopeY[i] - map.slopeY[other]);
                    totals[i] += SMOOTHNESS_WEIGHT
                            * truncated(scale
                                    * (Math.abs(scorer.inverseDepth[i] - expected) / depthStep
                                            + 0.4f * slopeDifference));
                }
            }
        }
        if (initialInverseDepth[node] > 0) {
            float scale = 1 / (2 * depthStep * initialInverseDepth[node]);
            for (int i = 0; i < totals.length; i++) {
                totals[i] += INITIAL_DEPTH_WEIGHT
                        * truncated(Math.abs(scorer.inverseDepth[i] - initialInverseDepth[node]) * scale);
            }
        }
    }

    private static float truncated(float value) {
        return value < 1 ? value : 1;
    }

    /** The result is uniform from -1 to 1. */
    private float randomSigned() {
        return random.nextInt() * 0x1p-31f;
    }
}
