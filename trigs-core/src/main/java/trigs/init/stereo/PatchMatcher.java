package trigs.init.stereo;

import java.util.List;
import java.util.SplittableRandom;
import trigs.init.views.ImagePyramid;

/**
 * PatchMatch stereo for one view: each node tries its neighbours' planes, small changes to its own and fresh
 * guesses, and keeps the best. Where there is no texture, agreement with its neighbours and with the plane that it
 * started from decides.
 */
final class PatchMatcher {
    /** Draws a depth worth trying at a pixel. */
    interface Guesses {
        double inverseDepth(int pixelX, int pixelY, SplittableRandom random);
    }

    /** Columns and rows to the nodes whose planes are tried. The first four are the adjacent ones. */
    private static final int[][] NEIGHBOURS = {{-1, 0}, {0, -1}, {1, 0}, {0, 1}, {-3, -2}, {2, -3}, {3, 2}, {-2, 3}};

    private static final int PARTNERS = 5;
    private static final int PARTNERS_WHILE_LOST = 9;
    private static final float LOST_COST = 0.55f;
    private static final float SMOOTHNESS = 0.04f;
    private static final float LOYALTY = 0.1f;

    /** The tangent of the steepest slant that a plane may have to the picture. */
    private static final float MAX_SLANT = 8;

    private final ImagePyramid plate;
    private final DepthMap map;
    private final List<PatchScorer.Partner> partners;
    private final Guesses guesses;
    private final SplittableRandom random;
    private final PatchScorer scorer;
    private final float[] start;
    private final float[] totals = new float[PatchScorer.PLANES];

    /** A relative change of depth that counts as another surface. */
    private final float step;

    private int candidates;

    PatchMatcher(
            ImagePyramid plate,
            DepthMap map,
            List<PatchScorer.Partner> partners,
            int patchRadius,
            Guesses guesses,
            long seed) {
        this.plate = plate;
        this.map = map;
        this.partners = partners;
        this.guesses = guesses;
        random = new SplittableRandom(seed);
        scorer = new PatchScorer(patchRadius);
        start = map.inverse.clone();
        for (int node = 0; node < map.nodes(); node++) {
            map.cost[node] = plate.wanted[map.pixel(node)] ? map.cost[node] : 1;
        }
        step = (float) Math.min(0.15, 8 / plate.lens.focal);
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
        boolean lost = map.inverse[node] == 0 || (map.cost[node] > LOST_COST && !map.verified[node]);
        propose(node, lost);
        scorer.begin(plate, map, node);
        int wanted = lost ? PARTNERS_WHILE_LOST : PARTNERS;
        for (int i = 0, used = 0; i < partners.size() && used < wanted; i++) {
            if ((lost && i < PARTNERS) || scorer.sees(partners.get(i))) {
                scorer.compare(partners.get(i));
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
        map.set(node, scorer.inverse[best], scorer.slopeX[best], scorer.slopeY[best]);
        map.cost[node] = scorer.cost(best);
    }

    private void propose(int node, boolean lost) {
        candidates = 0;
        offer(map.inverse[node], map.slopeX[node], map.slopeY[node]);
        for (int[] offset : NEIGHBOURS) {
            int other = map.neighbour(node, offset[0], offset[1]);
            if (other >= 0 && map.inverse[other] > 0) {
                offer(map.inverseAt(other, map.x(node), map.y(node)), map.slopeX[other], map.slopeY[other]);
            }
        }
        int changes = candidates == 0 ? 0 : lost ? 2 : PatchScorer.PLANES - 1 - candidates;
        for (int i = 0; i < changes; i++) {
            float own = scorer.inverse[0];
            float shift = step / (1 << (i % 4));
            float tilt = i % 2 == 0 ? 0.1f * own : 0.6f * own;
            offer(own * (1 + shift * spread()), scorer.slopeX[0] + tilt * spread(), scorer.slopeY[0] + tilt * spread());
        }
        while (candidates < PatchScorer.PLANES) {
            float guess = (float) guesses.inverseDepth(map.pixelX(node), map.pixelY(node), random);
            float tilt = guess * (candidates % 3);
            offer(guess, tilt * spread(), tilt * spread());
        }
    }

    private void offer(float inverse, float slopeX, float slopeY) {
        if (inverse > 1e-20f && Math.abs(slopeX) + Math.abs(slopeY) < MAX_SLANT * inverse) {
            scorer.inverse[candidates] = inverse;
            scorer.slopeX[candidates] = slopeX;
            scorer.slopeY[candidates] = slopeY;
            candidates++;
        }
    }

    private void addPriors(int node) {
        for (int side = 0; side < 4; side++) {
            int other = map.neighbour(node, NEIGHBOURS[side][0], NEIGHBOURS[side][1]);
            if (other >= 0 && map.inverse[other] > 0) {
                float expected = map.inverseAt(other, map.x(node), map.y(node));
                float scale = 1 / map.inverse[other];
                for (int i = 0; i < totals.length; i++) {
                    float bend = Math.abs(scorer.slopeX[i] - map.slopeX[other])
                            + Math.abs(scorer.slopeY[i] - map.slopeY[other]);
                    totals[i] += SMOOTHNESS
                            * saturated(scale * (Math.abs(scorer.inverse[i] - expected) / step + 0.4f * bend));
                }
            }
        }
        if (start[node] > 0) {
            float scale = 1 / (2 * step * start[node]);
            for (int i = 0; i < totals.length; i++) {
                totals[i] += LOYALTY * saturated(Math.abs(scorer.inverse[i] - start[node]) * scale);
            }
        }
    }

    private static float saturated(float value) {
        return value < 1 ? value : 1;
    }

    /** Uniform from -1 to 1. */
    private float spread() {
        return random.nextInt() * 0x1p-31f;
    }
}
