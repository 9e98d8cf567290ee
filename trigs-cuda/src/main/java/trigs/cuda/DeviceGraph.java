package trigs.cuda;

import jcuda.driver.CUdeviceptr;
import trigs.backend.NeighbourGraph;
import trigs.backend.NeighbourSearch;

/** The graph of L_rigid in the device's memory. It comes from the host, or from the kernels of neighbours.cu. */
final class DeviceGraph {
    // The sizes of the structs in neighbours.cu.
    private static final int TOTALS_BYTES = 16;
    private static final int POINT_BYTES = 16;
    private static final int BOX_BYTES = 32;
    private static final int CANDIDATE_BYTES = 8;
    private static final int FANOUT_BITS = 3;

    /** With the default of three neighbours: the lists, which hold each edge twice, and the search's scratch. */
    static final int BYTES_PER_GAUSSIAN =
            4 + 2 * 3 * 8 + 4 + RadixSort.BYTES_PER_PAIR + POINT_BYTES + BOX_BYTES / 2 + 3 * CANDIDATE_BYTES;

    // The arrays of a NeighbourGraph.
    final DeviceBuffer firstEdge;
    final DeviceBuffer neighbours;
    final DeviceBuffer affinities;

    private final Device device;
    private final DeviceGaussians gaussians;
    private final int count;
    private final int blocks;
    private final int treeCapacity;
    private final int topLevel;

    /** The struct Tree of neighbours.cu. */
    private final Struct tree;

    private final Scan scan;

    /** Its values are the Gaussian of each point. */
    private final RadixSort byMortonCode;

    private final DeviceBuffer totals;
    private final DeviceBuffer counts;
    private final DeviceBuffer points;
    private final DeviceBuffer boxes;
    private final DeviceBuffer nearest;

    /** It starts with no edges. */
    DeviceGraph(DeviceGaussians gaussians, Workspace workspace) {
        this.gaussians = gaussians;
        device = workspace.device();
        count = gaussians.count();
        blocks = device.blocksFor(count);
        treeCapacity = 2 * Integer.highestOneBit(Math.max(1, count - 1));
        topLevel = (Integer.numberOfTrailingZeros(treeCapacity) + FANOUT_BITS - 1) / FANOUT_BITS;
        tree = new Struct().ints(treeCapacity, topLevel);
        firstEdge = workspace.buffer().upload(new int[count + 1]);
        neighbours = workspace.buffer();
        affinities = workspace.buffer();
        scan = new Scan(workspace);
        byMortonCode = new RadixSort(workspace);
        totals = workspace.buffer(TOTALS_BYTES);
        counts = workspace.buffer();
        points = workspace.buffer();
        boxes = workspace.buffer();
        nearest = workspace.buffer();
    }

    void upload(NeighbourGraph graph) {
        firstEdge.upload(graph.start());
        neighbours.upload(graph.neighbour());
        affinities.upload(graph.weight());
    }

    NeighbourGraph download() {
        device.makeCurrent();
        int[] start = new int[count + 1];
        firstEdge.download(start);
        NeighbourGraph graph = new NeighbourGraph(start, new int[start[count]], new float[start[count]]);
        neighbours.download(graph.neighbour());
        affinities.download(graph.weight());
        return graph;
    }

    /** Queues the whole search. The host waits for nothing, because the kernels read the count of points themselves. */
    void build(NeighbourSearch search) {
        reserve(search.neighbours());
        Struct settings = new Struct()
                .ints(search.neighbours())
                .floats(
                        search.colourAffinity(),
                        search.minAffinity(),
                        search.unusedLogit(),
                        search.distancePerDuration());
        totals.clear(TOTALS_BYTES);
        launchOnRows("neighbours_mark", settings, counts, totals);
        scan.ints(counts, count);
        device.launch("neighbours_compact", blocks, counts, count, byMortonCode.values());
        // The Morton codes have 64 bits, so a stable sort by the low half comes before one by the high half.
        for (int shift = 0; shift < Long.SIZE; shift += Integer.SIZE) {
            buildTree(settings);
            device.launch("neighbours_keys", blocks, tree, shift, totals, points, boxes, byMortonCode.keys());
            byMortonCode.sort(totals.at(0), Integer.SIZE);
        }
        buildTree(settings);
        device.launch(
                "neighbours_search",
                blocks,
                tree,
                search.neighbours(),
                totals,
                points,
                boxes,
                byMortonCode.values(),
                nearest);
        listAtBothEnds(settings);
    }

    private void reserve(int k) {
        byMortonCode.reserve(count);
        counts.reserve(4L * (count + 1));
        points.reserve((long) POINT_BYTES * count);
        boxes.reserve(BOX_BYTES * ((2L * treeCapacity >> FANOUT_BITS) + 1));
        nearest.reserve((long) CANDIDATE_BYTES * k * count);
        neighbours.reserve(4L * 2 * k * count);
        affinities.reserve(4L * 2 * k * count);
    }

    /** Writes the points in their current order, and the boxes above them. */
    private void buildTree(Struct settings) {
        launchOnRows("neighbours_gather", settings, totals, byMortonCode.values(), points);
        for (int level = 1; level <= topLevel; level++) {
            int boxBlocks = device.blocksFor(treeCapacity >> FANOUT_BITS * level);
            device.launch("neighbours_bound", boxBlocks, tree, level, totals, points, boxes);
        }
    }

    private void listAtBothEnds(Struct settings) {
        CUdeviceptr none = new CUdeviceptr();
        firstEdge.clear(4L * count);
        launchOnRows("neighbours_link", settings, totals, byMortonCode.values(), nearest, none, firstEdge, none);
        scan.ints(firstEdge, count);
        counts.clear(4L * count);
        launchOnRows(
                "neighbours_link", settings, totals, byMortonCode.values(), nearest, firstEdge, counts, neighbours);
        launchOnRows("neighbours_weigh", settings, firstEdge, neighbours, affinities);
    }

    /** Launches a kernel whose first arguments are the rows and their layout. */
    private void launchOnRows(String kernel, Object... rest) {
        Object[] arguments = new Object[2 + rest.length];
        arguments[0] = gaussians.rows();
        arguments[1] = gaussians.layoutArgument();
        System.arraycopy(rest, 0, arguments, 2, rest.length);
        device.launch(kernel, blocks, arguments);
    }
}
