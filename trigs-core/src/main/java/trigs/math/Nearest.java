package trigs.math;

import java.util.Arrays;
import trigs.api.Internal;

/** Finds the k points of a {@link KdTree} that are nearest to a place. One thread may use it again and again. */
@Internal
public final class Nearest implements KdTree.Visitor {
    /** The last search's result, nearest first. The list ends in -1 where the tree has too few points. */
    public final int[] ids;

    private final float[] squares;
    private int excluded;

    public Nearest(int k) {
        ids = new int[k];
        squares = new float[k];
    }

    /** Searches round the point at {@code points[at]}, and passes over the id {@code except}. */
    public void find(KdTree tree, float[] points, int at, int except) {
        excluded = except;
        Arrays.fill(ids, -1);
        Arrays.fill(squares, Float.POSITIVE_INFINITY);
        tree.search(points, at, Float.POSITIVE_INFINITY, this);
    }

    @Override
    public float visit(int id, float square) {
        if (id != excluded) {
            int rank = ids.length - 1;
            for (; rank > 0 && square < squares[rank - 1]; rank--) {
                squares[rank] = squares[rank - 1];
                ids[rank] = ids[rank - 1];
            }
            squares[rank] = square;
            ids[rank] = id;
        }
        return squares[ids.length - 1];
    }
}
