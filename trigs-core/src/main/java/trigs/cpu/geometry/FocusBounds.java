package trigs.cpu.geometry;

import java.util.Arrays;
import trigs.backend.Focus;
import trigs.camera.Camera;
import trigs.math.Vec3;

/** Tells whether a splat may reach a {@link Focus}, from a summed-area table of its cells. */
final class FocusBounds {
    private int columns;
    private int rows;

    /** [rows + 1][columns + 1]: the cells in focus above and to the left. */
    private int[] sums = new int[0];

    void set(Focus focus) {
        columns = focus.columns();
        rows = focus.rows();
        int stride = columns + 1;
        if (sums.length < stride * (rows + 1)) {
            sums = new int[stride * (rows + 1)];
        }
        Arrays.fill(sums, 0, stride, 0);
        for (int row = 0; row < rows; row++) {
            int at = (row + 1) * stride;
            int inRow = 0;
            sums[at] = 0;
            for (int column = 0; column < columns; column++) {
                inRow += focus.has(column, row) ? 1 : 0;
                sums[at + column + 1] = sums[at - stride + column + 1] + inRow;
            }
        }
    }

    /** Generous, for a Gaussian at a point whose scales are at most {@code scale}. */
    boolean mayReach(Frustum frustum, float x, float y, float z, float scale) {
        double depth = along(frustum.forward, x, y, z) + frustum.translation.z();
        if (!(depth > 0)) {
            return false;
        }
        Camera camera = frustum.camera;
        double perDepth = 1 / depth;
        double slopeX = (along(frustum.right, x, y, z) + frustum.translation.x()) * perDepth;
        double slopeY = (along(frustum.down, x, y, z) + frustum.translation.y()) * perDepth;
        double reach = Frustum.MAX_SIGMAS * scale * perDepth;
        double halfWidth = reach * Math.abs(camera.fx()) * Math.sqrt(1 + slopeX * slopeX) + Frustum.BLUR_REACH;
        double halfHeight = reach * Math.abs(camera.fy()) * Math.sqrt(1 + slopeY * slopeY) + Frustum.BLUR_REACH;
        double u = camera.fx() * slopeX + camera.cx();
        double v = camera.fy() * slopeY + camera.cy();
        int left = cell(u - halfWidth, columns);
        int right = cell(u + halfWidth + Focus.CELL, columns);
        int top = cell(v - halfHeight, rows) * (columns + 1);
        int bottom = cell(v + halfHeight + Focus.CELL, rows) * (columns + 1);
        return sums[bottom + right] - sums[bottom + left] - sums[top + right] + sums[top + left] > 0;
    }

    private static double along(Vec3 axis, float x, float y, float z) {
        return axis.x() * x + axis.y() * y + axis.z() * z;
    }

    private static int cell(double pixel, int cells) {
        return Math.max(0, Math.min(cells, (int) (pixel * (1.0 / Focus.CELL))));
    }
}
