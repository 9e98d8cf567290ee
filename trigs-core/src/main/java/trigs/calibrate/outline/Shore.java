package trigs.calibrate.outline;

import static trigs.calibrate.outline.Region.CORNERS;

import java.util.Arrays;

/** The points of one region's outline, as they are traced. */
final class Shore {
    private float[] xs = new float[1024];
    private float[] ys = new float[xs.length];
    private boolean[] firm = new boolean[xs.length];
    private int count;

    void clear() {
        count = 0;
    }

    /** @param moving whether the point lies on an edge that moves */
    void add(float x, float y, boolean moving) {
        if (count == xs.length) {
            xs = Arrays.copyOf(xs, 2 * count);
            ys = Arrays.copyOf(ys, 2 * count);
            firm = Arrays.copyOf(firm, 2 * count);
        }
        xs[count] = x;
        ys[count] = y;
        firm[count++] = moving;
    }

    /** Writes {@link Region#hull}, and returns {@link Region#loose}. */
    int hull(float[] corners) {
        int loose = 0;
        for (int corner = 0; corner < CORNERS / 2; corner++) {
            float cosine = (float) StrictMath.cos(2 * Math.PI * corner / CORNERS);
            float sine = (float) StrictMath.sin(2 * Math.PI * corner / CORNERS);
            int[] ends = new int[2];
            float most = Float.NEGATIVE_INFINITY;
            float least = Float.POSITIVE_INFINITY;
            for (int i = 0; i < count; i++) {
                float along = xs[i] * cosine + ys[i] * sine;
                if (along > most) {
                    most = along;
                    ends[0] = i;
                }
                if (along < least) {
                    least = along;
                    ends[1] = i;
                }
            }
            for (int end = 0; end < 2; end++) {
                int at = corner + end * CORNERS / 2;
                corners[2 * at] = xs[ends[end]];
                corners[2 * at + 1] = ys[ends[end]];
                loose |= firm[ends[end]] ? 0 : 1 << at;
            }
        }
        return loose;
    }
}
