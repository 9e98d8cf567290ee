// Multiplies a picture by the gain of trigs.image.Vignetting. The same product carries a gradient back. Each thread
// takes one pixel.
#include "pipeline.cuh"

/** image: [3][height][width] */
KERNEL void vignette(float strength, View view, float* image) {
    int width = view.width, height = view.height;
    unsigned pixels = width * height;
    for (unsigned pixel = firstItem(); pixel < pixels; pixel += itemStride()) {
        if (!isInFocus(view.focus, width, pixel % width, pixel / width)) {
            continue;
        }
        float right = 2.0f * (pixel % width) + 1 - width, down = 2.0f * (pixel / width) + 1 - height;
        float squaredRadius = (right * right + down * down) / (1.0f * width * width + 1.0f * height * height);
        float gain = expf(-strength * (squaredRadius - 1.0f / 3));
        for (unsigned channel = 0; channel < 3; channel++) {
            image[channel * pixels + pixel] *= gain;
        }
    }
}
