// What the stages hand to one another. The Gaussians that pass the cull in time are numbered by "slot", and a splat
// in one tile is an "instance". The Java side knows the sizes asserted here, and the fields of View and Totals.
#pragma once

#include "gaussian.cuh"

constexpr int TILE = 16;
constexpr float MIN_ALPHA = 1.0f / 255;
constexpr float MAX_ALPHA = 0.99f;
constexpr float MIN_TRANSMITTANCE = 1e-4f;

/** The side of a cell of trigs.backend.Focus, in pixels. */
constexpr int CELL = 8;

/** The part of the picture that a step trains on. Both pointers are null for the whole picture. */
struct Focus {
    const unsigned char* cells;   // [cell rows][cell columns], zero for a cell that is left out
    const unsigned* tilesBefore;  // [tile rows][tile columns + 1]: how many tiles to the left have a cell in focus
};

/** The pixel must lie in the picture. */
DEVICE bool isInFocus(const Focus& focus, int width, int x, int y) {
    return !focus.cells || focus.cells[y / CELL * ((width + CELL - 1) / CELL) + x / CELL] != 0;
}

struct View {
    Vec3 right, down, forward, centre;  // the camera in the world
    float fx, fy, cx, cy;
    int width, height;
    float time;
    float blur;  // added to the diagonal of each 2D covariance, in square pixels
    Vec3 background;
    int shDegree;
    int geometry;  // whether to blend depth, speed and 1 in place of colour
    Focus focus;
};

/** The counts and sums of one pass. They are zeroed before it, and are all that the host reads back from a step. */
struct Totals {
    unsigned long long instances;
    unsigned slots;
    unsigned binned;  // all the instances, or none if their buffers are too small
    unsigned drawn;
    unsigned held;  // of the drawn
    double l1, dissimilarity, opacity, motion, rigid;
    double gainGradient[3], offsetGradient[3];
    double byTurn[3], byCentre[3], byLogFocal, byCx, byCy, byTime;  // trigs.backend.ViewGradient
};
static_assert(sizeof(Totals) == 192);

/** A Gaussian at the view's time, or the gradient by one. */
struct __align__(16) Deformed {
    Vec3 mean;
    float opacity;  // zero for an unsound Gaussian
    Vec3 axes[3];   // each as long as its scale
    float speed;
};
static_assert(sizeof(Deformed) == 64);

/**
 * A Gaussian in the picture: alpha = opacity exp(-(s^2 + t^2) / 2), with s = across dx + shear dy and t = down dy.
 * This factor of the inverse covariance keeps its precision for a needle, where the inverse itself does not.
 */
struct __align__(16) Splat {
    float u, v;
    float across, shear, down;
    float opacity;
    Vec3 colour;
};
static_assert(sizeof(Splat) == 48);

/** The loss's gradient by a splat, summed over its pixels. */
struct __align__(16) SplatGradient {
    float u, v;
    float ss, st, tt;  // the gradient by the exponent, times each product of s and t
    float opacity;
    Vec3 colour;
};
static_assert(sizeof(SplatGradient) == sizeof(Splat));

/** The ellipse in which a splat's alpha reaches MIN_ALPHA, as the chords that rows of pixels cut from it. */
struct __align__(16) Footprint {
    float u, v;
    float halfHeight;  // zero for a Gaussian that is not drawn
    float halfChord;   // through the centre
    float slope;       // of the line of the chords' midpoints
    float rightmost;   // the height, from the centre, of the rightmost point
};
static_assert(sizeof(Footprint) == 32);

DEVICE bool isDrawn(const Footprint& footprint) { return footprint.halfHeight > 0; }

/**
 * Whether the view has more instances than their buffers hold. The host then grows the buffers and runs the step again,
 * so this attempt must change no parameter.
 */
DEVICE bool overflowed(const Totals* totals) { return totals->instances != totals->binned; }

DEVICE int tilesIn(int pixels) { return (pixels + TILE - 1) / TILE; }

/** The fields of trigs.backend.OptimiserOptions. */
struct Options {
    int sparseAdam;
    float liveColourAffinity;
    int speedCue, scaleTimeCue;
    unsigned heldRows;  // all of them in a step with a focus
};

/** Under dense Adam, list_undrawn has given every Gaussian a slot. */
DEVICE unsigned slotsToUpdate(const Options& options, const Layout& layout, const Totals* totals) {
    return options.sparseAdam ? totals->slots : layout.count;
}

DEVICE bool isHeld(const Options& options, unsigned gaussian, const float* row) {
    return gaussian < options.heldRows && isStill(row);
}

DEVICE bool isUpdated(const Options& options, const Footprint& footprint, unsigned gaussian, const float* row,
                      const Layout& layout) {
    return isDrawn(footprint) || (!options.sparseAdam && isSound(row, layout) && !isHeld(options, gaussian, row));
}
