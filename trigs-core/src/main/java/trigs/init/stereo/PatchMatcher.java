package trigs.init.stereo;

import java.util.SplittableRandom;
import trigs.init.views.ImagePyramid;

/**
 * PatchMatch stereo for one view: each node tries its neighbours' planes, random planes and perturbations of its best
 * plane, and keeps the one of lowest cost. Two small priors, for agreement with the neighbours and with the initial
 * depth, decide where there is no texture.
 */
final class PatchMatcher {
    /** Gives a random inverse depth to try at a pixel. */
    interface DepthSampler {
        double sample(int pixelX, int pixelY, SplittableRandom random);
    }

    /** The most rows that lie between a node and a neighbour whose plane it tries. */
    static final int REACH = 3;

    // The offsets of the nodes whose planes are tried. The first ADJACENT of them also give the smoothness prior.
    private static final int[] COLUMN_OFFSETS = {-1, 0, 1, 0, -3, 2, 3, -2};
    private static final int[] ROW_OFFSETS = {0, -1, 0, 1, -2, -3, 2, 3};
    private static final int ADJACENT = 4;

    // The random planes that an unmatched node tries in a sweep, and the perturbations that any node tries.
    private static final int GUESSES = 6;
    private static final int PERTURBATIONS = 3;

    /** A plane within this {@link #distance} of the best plane is not worth trying. */
    private static final float SAME_PLANE = 0.08f;

    // The most that each prior adds to a photometric cost, which runs from 0 to 1.
    private static final float SMOOTHNESS_WEIGHT = 0.04f;
    private static final float INITIAL_DEPTH_WEIGHT = 0.1f;

    /** The tangent of the steepest slant that a plane may have to the picture. */
    private static final float MAX_SLANT = 8;

    private final DepthMap map;
    private final float[] initialInverseDepth;
    private final DepthSampler depthSampler;
    private final SplittableRandom random;
    private final PlaneContest contest;

    /** A relative change of depth that counts as another surface. */
    private final float depthStep;

    private final float inverseStep;

    // The planes of the current node's neighbours, moved to the node. The adjacent neighbours come first.
    private final float[] inverseDepths = new float[COLUMN_OFFSETS.length];
    private final float[] slopesX = new float[COLUMN_OFFSETS.length];
    private final float[] slopesY = new float[COLUMN_OFFSETS.length];
    private final float[] depths = new float[COLUMN_OFFSETS.length];
    private int neighbours;
    private int adjacent;

    /** The current node's initial depth, or zero. */
    private float initialDepth;

    PatchMatcher(
            ImagePyramid image,
            DepthMap map,
            float[] initialInverseDepth,
            SourceView[] sourceViews,
            DepthSampler depthSampler,
            long seed) {
        this.map = map;
        this.initialInverseDepth = initialInverseDepth;
        this.depthSampler = depthSampler;
        random = new SplittableRandom(seed);
        contest = new PlaneContest(image, sourceViews);
        depthStep = (float) Math.min(0.15, 8 / image.projection.focal);
        inverseStep = 1 / depthStep;
    }

    /** Even sweeps run forwards and odd sweeps backwards, so that a good plane spreads both ways. */
    void sweep(int[] nodes, int sweep) {
        for (int i = 0; i < nodes.length; i++) {
            improve(nodes[sweep % 2 == 0 ? i : nodes.length - 1 - i]);
        }
    }

    private void improve(int node) {
        loadNeighbours(node);
        initialDepth = initialInverseDepth[node] > 0 ? 1 / initialInverseDepth[node] : 0;
        contest.begin(map, node, prior(map.inverseDepth[node], map.slopeX[node], map.slopeY[node]));
        for (int i = 0; i < neighbours; i++) {
            if (isNew(i)) {
                offer(inverseDepths[i], slopesX[i], slopesY[i], false);
            }
        }
        // A node that has not been verified makes one guess even if it is matched, since the match may be false.
        for (int i = map.verified[node] ? 1 : 0; i == 0 || (i < GUESSES && !contest.isMatched()); i++) {
            float sampled = (float) depthSampler.sample(map.pixelX(node), map.pixelY(node), random);
            float tilt = sampled * (i % 3);
            offer(sampled, tilt * randomSigned(), tilt * randomSigned(), true);
        }
        for (int i = 0, first = random.nextInt() & 3; i < (contest.isMatched() ? PERTURBATIONS : 1); i++) {
            float own = contest.inverseDepth;
            int size = (first + i) & 3;
            float tilt = size % 2 == 0 ? 0.1f * own : 0.6f * own;
            offer(
                    own * (1 + depthStep / (1 << size) * randomSigned()),
                    contest.slopeX + tilt * randomSigned(),
                    contest.slopeY + tilt * randomSigned(),
                    false);
        }
        map.set(node, contest.inverseDepth, contest.slopeX, contest.slopeY);
        map.cost[node] = contest.cost;
    }

    private void loadNeighbours(int node) {
        int row = node / map.columns;
        int column = node - row * map.columns;
        neighbours = 0;
        for (int i = 0; i < COLUMN_OFFSETS.length; i++) {
            int other = map.node(column + COLUMN_OFFSETS[i], row + ROW_OFFSETS[i]);
            if (other >= 0 && map.inverseDepth[other] > 0) {
                inverseDepths[neighbours] = map.inverseDepth[other]
                        + map.slopeX[other] * (map.x(node) - map.x(other))
                        + map.slopeY[other] * (map.y(node) - map.y(other));
                slopesX[neighbours] = map.slopeX[other];
                slopesY[neighbours] = map.slopeY[other];
                depths[neighbours++] = 1 / map.inverseDepth[other];
            }
            adjacent = i < ADJACENT ? neighbours : adjacent;
        }
    }

    /** Whether a neighbour's plane differs from the best plane, and from the planes of the neighbours before it. */
    private boolean isNew(int neighbour) {
        boolean isNew = distance(neighbour, contest.inverseDepth, contest.slopeX, contest.slopeY) > SAME_PLANE;
        for (int i = 0; i < neighbour && isNew; i++) {
            isNew = distance(neighbour, inverseDepths[i], slopesX[i], slopesY[i]) > SAME_PLANE;
        }
        return isNew;
    }

    private void offer(float inverseDepth, float slopeX, float slopeY, boolean isGuess) {
        if (inverseDepth > 1e-20f && Math.abs(slopeX) + Math.abs(slopeY) < MAX_SLANT * inverseDepth) {
            contest.offer(inverseDepth, slopeX, slopeY, prior(inverseDepth, slopeX, slopeY), isGuess);
        }
    }

    private float prior(float inverseDepth, float slopeX, float slopeY) {
        float roughness = 0;
        for (int i = 0; i < adjacent; i++) {
            roughness += atMostOne(distance(i, inverseDepth, slopeX, slopeY));
        }
        float drift = initialDepth == 0 ? 0 : atMostOne(Math.abs(inverseDepth * initialDepth - 1) * inverseStep / 2);
        return SMOOTHNESS_WEIGHT * roughness + INITIAL_DEPTH_WEIGHT * drift;
    }

    /** How far a plane is from a neighbour's plane, in depth and slant. At 1 they are different surfaces. */
    private float distance(int neighbour, float inverseDepth, float slopeX, float slopeY) {
        float slant = Math.abs(slopeX - slopesX[neighbour]) + Math.abs(slopeY - slopesY[neighbour]);
        return depths[neighbour] * (Math.abs(inverseDepth - inverseDepths[neighbour]) * inverseStep + 0.4f * slant);
    }

    /** Floats that are not negative compare as their bits do, and the minimum of ints needs no branch. */
    private static float atMostOne(float value) {
        return Float.intBitsToFloat(Math.min(Float.floatToRawIntBits(value), Float.floatToRawIntBits(1)));
    }

    /** The result is uniform from -1 to 1. */
    private float randomSigned() {
        return random.nextInt() * 0x1p-31f;
    }
}
