// Vectors of three floats.
#pragma once

#include "warp.cuh"

struct Vec3 {
    float x, y, z;
};

DEVICE Vec3 operator+(Vec3 a, Vec3 b) { return {a.x + b.x, a.y + b.y, a.z + b.z}; }
DEVICE Vec3 operator-(Vec3 a, Vec3 b) { return {a.x - b.x, a.y - b.y, a.z - b.z}; }
DEVICE Vec3 operator*(float k, Vec3 a) { return {k * a.x, k * a.y, k * a.z}; }
DEVICE void operator+=(Vec3& a, Vec3 b) { a = a + b; }
DEVICE float dot(Vec3 a, Vec3 b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
DEVICE float length(Vec3 a) { return sqrtf(dot(a, a)); }
DEVICE Vec3 cross(Vec3 a, Vec3 b) { return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x}; }
DEVICE float component(Vec3 a, int axis) { return axis == 0 ? a.x : axis == 1 ? a.y : a.z; }

DEVICE Vec3 load(const float* at) { return {at[0], at[1], at[2]}; }

DEVICE void store(float* at, Vec3 value) {
    at[0] = value.x;
    at[1] = value.y;
    at[2] = value.z;
}

DEVICE float clamp(float value, float low, float high) { return fminf(fmaxf(value, low), high); }
