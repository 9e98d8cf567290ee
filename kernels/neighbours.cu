// Builds the graph of L_rigid as trigs.backend.NeighbourSearch defines it, by an exact search in space and time.
//
// The Gaussians that take part become points, which are sorted along a Morton curve so that near points are mostly near
// in the list. Each run of 8 points gets a bounding box, each run of 8 boxes another, and so on. A search walks along
// the list, and skips every run whose box is further away than the k-th nearest point so far.
#include "gaussian.cuh"

constexpr int AXES = 4;
constexpr unsigned FANOUT_BITS = 3;
constexpr unsigned FANOUT = 1 << FANOUT_BITS;
constexpr unsigned NO_NEIGHBOUR = 0xffffffff;

struct NeighbourSearch {
    unsigned neighbours;
    float colourAffinity, minAffinity, unusedLogit, distancePerDuration;
};

struct NeighbourTotals {
    unsigned points, padding;
    double logDuration;
};
static_assert(sizeof(NeighbourTotals) == 16);

struct __align__(16) Point {
    float along[AXES];
};

struct Box {
    Point low, high;
};
static_assert(sizeof(Box) == 32);

/** The shape of the tree of boxes. A box of level n bounds 8^n points, so that the points themselves are level 0. */
struct Tree {
    unsigned capacity;  // a power of two, and at least the count of points
    unsigned topLevel;  // whose one box bounds all the points
};

/** Where the box of a level that bounds point `position` is kept. The levels lie as in a binary heap. */
DEVICE unsigned boxIndex(Tree tree, unsigned level, unsigned position) {
    return (tree.capacity + position) >> (FANOUT_BITS * level);
}

DEVICE Box boxAt(const Point* points, const Box* boxes, Tree tree, unsigned level, unsigned position) {
    return level == 0 ? Box{points[position], points[position]} : boxes[boxIndex(tree, level, position)];
}

DEVICE float squaredDistance(const Point& point, const Box& box) {
    float sum = 0;
    for (int axis = 0; axis < AXES; axis++) {
        float gap = point.along[axis] - clamp(point.along[axis], box.low.along[axis], box.high.along[axis]);
        sum = fmaf(gap, gap, sum);
    }
    return sum;
}

/** Eq. 13: K_ij. */
DEVICE float affinityOf(const float* rows, const Layout& layout, const NeighbourSearch& search, unsigned i,
                        unsigned j) {
    Vec3 difference = load(rowOf(rows, layout, i) + SH_DC) - load(rowOf(rows, layout, j) + SH_DC);
    return expf(-search.colourAffinity * dot(difference, difference));
}

/** Marks the Gaussians that take part, and sums their log durations. Each thread takes one Gaussian. */
KERNEL void neighbours_mark(const float* rows, Layout layout, NeighbourSearch search, unsigned* marks,
                            NeighbourTotals* totals) {
    unsigned points = 0;
    double logDuration = 0;
    for (unsigned gaussian = firstItem(); gaussian < layout.count; gaussian += itemStride()) {
        const float* row = rowOf(rows, layout, gaussian);
        bool takesPart = !isStill(row) && row[OPACITY] > search.unusedLogit && isSound(row, layout);
        marks[gaussian] = takesPart;
        points += takesPart;
        logDuration += takesPart ? row[LOG_DURATION] : 0;
    }
    addToTotal(&totals->points, points);
    addToTotal(&totals->logDuration, logDuration);
}

/** marksBefore: [count + 1] */
KERNEL void neighbours_compact(const unsigned* marksBefore, unsigned count, unsigned* gaussianOfPoint) {
    for (unsigned gaussian = firstItem(); gaussian < count; gaussian += itemStride()) {
        if (marksBefore[gaussian + 1] != marksBefore[gaussian]) {
            gaussianOfPoint[marksBefore[gaussian]] = gaussian;
        }
    }
}

/** Writes each point's mean, and its central time as a distance. Each thread takes one point. */
KERNEL void neighbours_gather(const float* rows, Layout layout, NeighbourSearch search, const NeighbourTotals* totals,
                              const unsigned* gaussianOfPoint, Point* points) {
    float unitsPerSecond = search.distancePerDuration * expf(-static_cast<float>(totals->logDuration / totals->points));
    for (unsigned point = firstItem(); point < totals->points; point += itemStride()) {
        const float* row = rowOf(rows, layout, gaussianOfPoint[point]);
        points[point] = {{row[POSITION], row[POSITION + 1], row[POSITION + 2], row[TIME] * unitsPerSecond}};
    }
}

/** Makes the boxes of a level from the level below. Each thread takes one box. */
KERNEL void neighbours_bound(Tree tree, unsigned level, const NeighbourTotals* totals, const Point* points,
                             Box* boxes) {
    unsigned count = totals->points, childSpan = 1 << (FANOUT_BITS * (level - 1)), span = FANOUT * childSpan;
    for (unsigned run = firstItem(); run < (count + span - 1) / span; run += itemStride()) {
        unsigned first = run * span;
        Box box = boxAt(points, boxes, tree, level - 1, first);
        for (unsigned position = first + childSpan; position < min(first + span, count); position += childSpan) {
            Box child = boxAt(points, boxes, tree, level - 1, position);
            for (int axis = 0; axis < AXES; axis++) {
                box.low.along[axis] = fminf(box.low.along[axis], child.low.along[axis]);
                box.high.along[axis] = fmaxf(box.high.along[axis], child.high.along[axis]);
            }
        }
        boxes[boxIndex(tree, level, first)] = box;
    }
}

/**
 * Writes the 32 bits from `shift` up of each point's Morton code, which interleaves 16 bits for each axis of the cube
 * around the top box. The order decides only how fast the search is, never what it finds.
 */
KERNEL void neighbours_keys(Tree tree, unsigned shift, const NeighbourTotals* totals, const Point* points,
                            const Box* boxes, unsigned* keys) {
    for (unsigned point = firstItem(); point < totals->points; point += itemStride()) {
        Box top = boxes[boxIndex(tree, tree.topLevel, 0)];
        float side = 0;
        for (int axis = 0; axis < AXES; axis++) {
            side = fmaxf(side, top.high.along[axis] - top.low.along[axis]);
        }
        unsigned key = 0;
        for (int axis = 0; axis < AXES; axis++) {
            unsigned cell = clamp((points[point].along[axis] - top.low.along[axis]) / side, 0, 1) * 0xffff;
            for (unsigned bit = 0; bit < 32 / AXES; bit++) {
                key |= (cell >> (shift / AXES + bit) & 1) << (AXES * bit + axis);
            }
        }
        keys[point] = key;
    }
}

struct __align__(8) Candidate {
    float squaredDistance;
    unsigned gaussian;
};

/** Inserts a candidate that is nearer than the last of `nearest`, and returns the new last one's squared distance. */
DEVICE float insert(Candidate* nearest, unsigned k, Candidate candidate) {
    unsigned rank = k - 1;
    for (; rank > 0 && candidate.squaredDistance < nearest[rank - 1].squaredDistance; rank--) {
        nearest[rank] = nearest[rank - 1];
    }
    nearest[rank] = candidate;
    return nearest[k - 1].squaredDistance;
}

/** Finds each point's nearest neighbours. Each thread takes one point. nearestOfPoint: [points][neighbours] */
KERNEL void neighbours_search(Tree tree, unsigned k, const NeighbourTotals* totals, const Point* points,
                              const Box* boxes, const unsigned* gaussianOfPoint, Candidate* nearestOfPoint) {
    unsigned count = totals->points;
    for (unsigned own = firstItem(); own < count; own += itemStride()) {
        Point centre = points[own];
        Candidate* nearest = nearestOfPoint + own * k;
        for (unsigned rank = 0; rank < k; rank++) {
            nearest[rank] = {INFINITY, NO_NEIGHBOUR};
        }

        // The points beside this one in the list come first, so that the walk starts with a small radius.
        float squaredRadius = INFINITY;
        unsigned windowBegin = own - min(own, k + FANOUT), windowEnd = min(own + k + FANOUT + 1, count);
        for (unsigned position = windowBegin; position < windowEnd; position++) {
            float square = squaredDistance(centre, boxAt(points, boxes, tree, 0, position));
            if (square < squaredRadius && position != own) {
                squaredRadius = insert(nearest, k, {square, gaussianOfPoint[position]});
            }
        }

        for (unsigned position = 0, level = tree.topLevel; position < count;) {
            float square = squaredDistance(centre, boxAt(points, boxes, tree, level, position));
            if (square < squaredRadius && level > 0) {
                level--;
                continue;
            }
            if (square < squaredRadius && (position < windowBegin || position >= windowEnd)) {
                squaredRadius = insert(nearest, k, {square, gaussianOfPoint[position]});
            }
            // Go on with the largest box that starts after this one. The position's trailing zeros give its level.
            position += 1 << (FANOUT_BITS * level);
            level = (__ffs(position) - 1) / FANOUT_BITS;
        }
    }
}

/**
 * Enters each edge that is strong enough at both its ends. It runs twice, each thread taking one edge: first with no
 * `neighbours`, only to count each Gaussian's entries, and then with the scanned counts as `firstEdge`.
 */
KERNEL void neighbours_link(const float* rows, Layout layout, NeighbourSearch search, const NeighbourTotals* totals,
                            const unsigned* gaussianOfPoint, const Candidate* nearestOfPoint, const unsigned* firstEdge,
                            unsigned* entries, unsigned* neighbours) {
    for (unsigned edge = firstItem(); edge < totals->points * search.neighbours; edge += itemStride()) {
        unsigned own = gaussianOfPoint[edge / search.neighbours], other = nearestOfPoint[edge].gaussian;
        if (other != NO_NEIGHBOUR && affinityOf(rows, layout, search, own, other) > search.minAffinity) {
            unsigned ownEntry = atomicAdd(entries + own, 1u), otherEntry = atomicAdd(entries + other, 1u);
            if (neighbours) {
                neighbours[firstEdge[own] + ownEntry] = other;
                neighbours[firstEdge[other] + otherEntry] = own;
            }
        }
    }
}

/** Sorts each Gaussian's short list, so that the order of the atomics leaves no trace, and adds its affinities. */
KERNEL void neighbours_weigh(const float* rows, Layout layout, NeighbourSearch search, const unsigned* firstEdge,
                             unsigned* neighbours, float* affinities) {
    for (unsigned gaussian = firstItem(); gaussian < layout.count; gaussian += itemStride()) {
        unsigned begin = firstEdge[gaussian], end = firstEdge[gaussian + 1];
        for (unsigned next = begin + 1; next < end; next++) {
            unsigned other = neighbours[next], edge = next;
            for (; edge > begin && other < neighbours[edge - 1]; edge--) {
                neighbours[edge] = neighbours[edge - 1];
            }
            neighbours[edge] = other;
        }
        for (unsigned edge = begin; edge < end; edge++) {
            affinities[edge] = affinityOf(rows, layout, search, gaussian, neighbours[edge]);
        }
    }
}
