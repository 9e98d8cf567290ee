package trigs.init.views;

import java.util.Arrays;

/** The sizes of the connected regions of a mask of [height][width] pixels. Corners do not connect. */
final class Regions {
    private final int[] sizes;

    /** The pixels of the region that is being filled. */
    private final int[] queue;

    private final boolean[] unvisited;
    private int size;

    Regions(boolean[] mask, int width) {
        sizes = new int[mask.length];
        queue = new int[mask.length];
        unvisited = mask.clone();
        for (int first = 0; first < mask.length; first++) {
            size = 0;
            visit(first);
            for (int next = 0; next < size; next++) {
                int at = queue[next];
                int x = at % width;
                visit(x > 0 ? at - 1 : at);
                visit(x < width - 1 ? at + 1 : at);
                visit(at >= width ? at - width : at);
                visit(at < mask.length - width ? at + width : at);
            }
            for (int i = 0; i < size; i++) {
                sizes[queue[i]] = size;
            }
        }
    }

    private void visit(int pixel) {
        if (unvisited[pixel]) {
            unvisited[pixel] = false;
            queue[size++] = pixel;
        }
    }

    /** Zero outside the mask. */
    int sizeAt(int pixel) {
        return sizes[pixel];
    }

    int largestSize() {
        return Arrays.stream(sizes).max().orElse(0);
    }
}
