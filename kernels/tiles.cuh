// The tiles that a splat's ellipse really meets.
#pragma once

#include "pipeline.cuh"

/** Tiles from `begin` up to but not including `end`. */
struct Span {
    int begin, end;
};

/** The tiles with a pixel centre between two coordinates. The margin covers rounding. */
DEVICE Span tilesBetween(float low, float high, int pixels) {
    constexpr float MARGIN = 0.01f;
    int first = clamp(ceilf(low - (0.5f + MARGIN)), 0, pixels);
    int last = clamp(floorf(high - (0.5f - MARGIN)), -1, pixels - 1);
    return first <= last ? Span{first / TILE, last / TILE + 1} : Span{0, 0};
}

DEVICE Span tileRows(const Footprint& f, const View& view) {
    return isDrawn(f) ? tilesBetween(f.v - f.halfHeight, f.v + f.halfHeight, view.height) : Span{0, 0};
}

/**
 * The ellipse's left (side -1) or right (side 1) edge at a height from its centre. Counting and writing must agree to
 * the bit, so every fused multiply-add is spelt out and none is left to the compiler.
 */
DEVICE float edgeAt(const Footprint& f, float height, float side) {
    float fraction = height / f.halfHeight;
    return fmaf(side * f.halfChord, sqrtf(fmaxf(fmaf(-fraction, fraction, 1), 0)), fmaf(f.slope, height, f.u));
}

DEVICE Span tileColumns(const Footprint& f, int tileRow, const View& view) {
    float top = static_cast<float>(tileRow * TILE) + 0.5f - f.v, bottom = top + (TILE - 1);
    float left = edgeAt(f, clamp(-f.rightmost, top, bottom), -1);
    float right = edgeAt(f, clamp(f.rightmost, top, bottom), 1);
    return tilesBetween(left, right, view.width);
}

/** How many of a row's tiles to the left of `column` are in focus. */
DEVICE unsigned focusedBefore(const View& view, int row, int column) {
    return view.focus.tilesBefore ? view.focus.tilesBefore[row * (tilesIn(view.width) + 1) + column] : column;
}

/** How many tiles in focus the splat meets. */
DEVICE unsigned instancesOf(const Footprint& footprint, const View& view) {
    Span rows = tileRows(footprint, view);
    unsigned instances = 0;
    for (int row = rows.begin; row < rows.end; row++) {
        Span columns = tileColumns(footprint, row, view);
        instances += focusedBefore(view, row, columns.end) - focusedBefore(view, row, columns.begin);
    }
    return instances;
}
