// The first pass: a fragment for each Gaussian culls it in time, deforms it, projects it and shades it.
// It follows the kernels of the same names. The page defines MOVING, HAS_ANCHOR, GAUGE_FIXED and SH_DEGREE.
export default `
uniform sampler2DArray values;     // the layers that decoder.js fills
uniform sampler2DArray harmonics;
uniform int firstRow;              // of this chunk in the output
uniform int gaussians;
uniform float time;
uniform vec3 eye;
uniform mat3 axes;                 // the columns are right, down and forward
uniform vec4 intrinsics;           // fx, fy, cx, cy
uniform vec2 size;
uniform float nearPlane;

layout(location = 0) out vec4 depthKey;    // the bytes of the sort's key, or zero if the Gaussian is not drawn
layout(location = 1) out uvec4 splat;      // u, v, then red, green, blue and opacity as half floats
layout(location = 2) out uvec2 ellipse;    // the long axis's angle, then both standard deviations as half floats

const float MIN_ALPHA = 1.0 / 255.0;
const float BLUR = 0.3;
const float JACOBIAN_MARGIN = 0.15;
const float MAX_HALF = 65000.0;
const mat3 TO_RGB = mat3(vec3(1, 1, 1) / sqrt(3.0), vec3(1, 0, -1) / sqrt(2.0), vec3(1, -2, 1) / sqrt(6.0));

ivec2 texel;

vec4 layer(int index) {
  return texelFetch(values, ivec3(texel, index), 0);
}

// The matrix of the cross product with v.
mat3 skew(vec3 v) {
  return mat3(0, v.z, -v.y, -v.z, 0, v.x, v.y, -v.x, 0);
}

// A, B and C of Eq. S11. Small angles take the series, since a GPU's sine is too rough to subtract from the angle.
vec3 coefficients(float square) {
  if (square > 4.0) {
    float angle = sqrt(square);
    return vec3(sin(angle) / angle, (1.0 - cos(angle)) / square, (angle - sin(angle)) / (square * angle));
  }
  vec3 sum = vec3(1);
  for (float n = 12.0; n > 0.0; n -= 2.0) {
    sum = 1.0 - sum * square / (vec3(n, n + 1.0, n + 2.0) * vec3(n + 1.0, n + 2.0, n + 3.0));
  }
  return sum / vec3(1, 2, 6);
}

// Eq. 10: moves the mean and turns the axes.
void deform(float dt, float duration, inout vec3 mean, inout mat3 orientation) {
  vec4 a = layer(4), b = layer(5), c = layer(6), d = layer(7), e = layer(8), f = layer(9);
  // Eq. 6 to 8, with the Bezier curve written in powers of u = 2 tau - 1.
  float u = clamp(dt / (2.0 * duration), -1.0, 1.0);
  vec3 omega = a.xyz + u * (vec3(a.w, b.xy) + u * vec3(b.zw, c.x));
  vec3 nu = c.yzw + u * (d.xyz + u * vec3(d.w, e.xy));

  vec3 phi = omega * dt;
  vec3 abc = coefficients(dot(phi, phi));
  mat3 once = skew(phi), twice = once * once;
  mat3 turn = abc.x * once + abc.y * twice;  // Eq. S2, without the identity
  orientation += turn * orientation;
#if HAS_ANCHOR
  vec3 arm = -vec3(e.zw, f.x);
  bool axial = GAUGE_FIXED == 1 && dot(omega, omega) > 1e-8;
  // Eq. S9, where the left Jacobian changes nothing, or else Eq. S1 and S3.
  vec3 velocity = axial ? omega * (dot(nu, omega) / dot(omega, omega)) : nu + (abc.y * once + abc.z * twice) * nu;
  mean += turn * arm + velocity * dt;
#else
  mean += turn * mean + nu * dt;
#endif
}

#define TEXEL(index) texelFetch(harmonics, ivec3(texel, index), 0)

// Three layers hold four harmonics.
vec3 sumOfFour(int first, vec4 basis) {
  vec4 a = TEXEL(first), b = TEXEL(first + 1), c = TEXEL(first + 2);
  return mat4x3(a.xyz, vec3(a.w, b.xy), vec3(b.zw, c.x), c.yzw) * basis;
}

// Real spherical harmonics with the signs of 3DGS.
vec3 shade(vec3 constant, vec3 direction) {
  float x = direction.x, y = direction.y, z = direction.z, xx = x * x, yy = y * y, zz = z * z;
  vec3 sum = 0.28209479 * constant;
#if SH_DEGREE >= 1
  sum += sumOfFour(0, vec4(0.48860251 * vec3(-y, z, -x), 1.09254843 * x * y));
#endif
#if SH_DEGREE >= 2
  sum += sumOfFour(3, vec4(-1.09254843 * y * z, 0.31539157 * (2.0 * zz - xx - yy), -1.09254843 * x * z, 0.54627422 * (xx - yy)));
#endif
#if SH_DEGREE >= 3
  sum += sumOfFour(6, vec4(-0.59004359 * y * (3.0 * xx - yy), 2.89061144 * x * y * z,
                           -0.45704580 * y * (4.0 * zz - xx - yy), 0.37317633 * z * (2.0 * zz - 3.0 * xx - 3.0 * yy)));
  sum += sumOfFour(9, vec4(-0.45704580 * x * (4.0 * zz - xx - yy), 1.44530572 * z * (xx - yy),
                           -0.59004359 * x * (xx - 3.0 * yy), 0));
#endif
  return clamp(TO_RGB * sum + 0.5, 0.0, MAX_HALF);
}

void main() {
  depthKey = vec4(0);
  splat = uvec4(0);
  ellipse = uvec2(0);
  texel = ivec2(gl_FragCoord.xy) - ivec2(0, firstRow);
  if (texel.y * ROW + texel.x >= gaussians) return;

  vec4 positionOpacity = layer(0), colourTime = layer(1), scaleDuration = layer(2);
  float opacity = 1.0 / (1.0 + exp(min(-positionOpacity.w, 30.0)));
#if MOVING
  float dt = time - colourTime.w, duration = exp(min(scaleDuration.w, 30.0));
  opacity *= exp(-0.5 * (dt / duration) * (dt / duration));  // Eq. 1
#endif
  if (!(opacity >= MIN_ALPHA)) return;

  vec3 mean = positionOpacity.xyz, rodrigues = layer(3).xyz;
  float square = dot(rodrigues, rodrigues);
  mat3 axial = skew(rodrigues * (2.0 / (1.0 + square)));
  mat3 orientation = mat3(1) + 2.0 * ((1.0 - square) / (1.0 + square) * axial + axial * axial);
#if MOVING
  deform(dt, duration, mean, orientation);
#endif

  vec3 point = (mean - eye) * axes;
  if (!(point.z > nearPlane)) return;
  vec2 centre = intrinsics.xy * point.xy / point.z + intrinsics.zw;
  vec2 held = clamp(centre, -JACOBIAN_MARGIN * size, (1.0 + JACOBIAN_MARGIN) * size) - intrinsics.zw;
  vec3 scale = exp(scaleDuration.xyz) / point.z;
  vec3 axesU = (intrinsics.x * axes[0] - held.x * axes[2]) * orientation * scale;
  vec3 axesV = (intrinsics.y * axes[1] - held.y * axes[2]) * orientation * scale;
  float xx = dot(axesU, axesU) + BLUR, xy = dot(axesU, axesV), yy = dot(axesV, axesV) + BLUR;
  vec2 halfBox = sqrt(2.0 * log(opacity / MIN_ALPHA) * vec2(xx, yy));
  if (!all(lessThan(abs(centre - size / 2.0), size / 2.0 + halfBox))) return;

  // xx yy - xy^2 would cancel for a needle. This is the same value as a sum of positive terms.
  vec3 areas = cross(axesU, axesV);
  float determinant = dot(areas, areas) + BLUR * (xx + yy - BLUR);
  if (!(determinant < 1e38)) return;
  float spread = length(vec2((xx - yy) / 2.0, xy)), larger = (xx + yy) / 2.0 + spread;
  float angle = spread > 0.0 ? atan(xy, (xx - yy) / 2.0) / 2.0 : 0.0;
  vec3 colour = shade(colourTime.xyz, normalize(mean - eye));

  // Positive floats are ordered as their bits. The key keeps six digits of depths up to 2^32 times the near plane.
  uint key = min(1u + ((floatBitsToUint(point.z) - floatBitsToUint(nearPlane)) >> 4), 0xffffffu);
  depthKey = vec4((uvec4(key) >> uvec4(0, 8, 16, 24)) & 255u) / 255.0;
  splat = uvec4(floatBitsToUint(centre), packHalf2x16(colour.rg), packHalf2x16(vec2(colour.b, opacity)));
  ellipse = uvec2(floatBitsToUint(angle), packHalf2x16(min(sqrt(vec2(larger, determinant / larger)), MAX_HALF)));
}
`;
