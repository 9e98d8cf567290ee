// Decodes a chunk, as docs/web-format.md specifies, into the layers of the textures that project.glsl.js reads.

/** Gaussians in a row of any texture. */
export const ROW = 1024;

const MIN_RANGE = 1 << 22;
const DECISIONS = 64;
const STEP_CLASSES = 16;
const CONTEXTS_OF_FIELD = 1 + 4 * STEP_CLASSES;
const MAX_STEPS = 1 << 24;

/** The fields of each motion model, after those that all moving Gaussians have. */
const MOTION_FIELDS = {
  trigs: ['omega', 'omegaSlope', 'omegaBend', 'nu', 'nuSlope', 'nuBend', 'anchor'],
  'local-se3': ['omega', 'nu', 'anchor'],
  'naive-se3': ['omega', 'nu'],
  'linear-bezier': ['nu', 'nuSlope', 'nuBend'],
  linear: ['nu'],
  none: [],
};

/**
 * Each field's width, its prediction rate, and its first column in a decoded Gaussian. Four columns make a layer.
 * The harmonics come last, since they have a texture of their own.
 */
const FIELDS = {
  colour: [3, 1 / 2, 4],
  position: [3, 1, 0],
  logScale: [3, 1 / 8, 8],
  rotation: [3, 0, 12],
  opacity: [1, 1 / 16, 3],
  harmonics: [45, 0, 40],
  time: [1, 1 / 4, 7],
  logDuration: [1, 1 / 8, 11],
  omega: [3, 1 / 4, 16],
  omegaSlope: [3, 0, 19],
  omegaBend: [3, 0, 22],
  nu: [3, 1 / 4, 25],
  nuSlope: [3, 0, 28],
  nuBend: [3, 0, 31],
  anchor: [3, 0, 34],
};
const HARMONICS_COLUMN = FIELDS.harmonics[2];

export const knowsMotion = (motion) => Object.hasOwn(MOTION_FIELDS, motion);

class RangeDecoder {
  constructor(bytes, contexts) {
    this.bytes = bytes;
    this.position = 0;
    this.range = 1;
    this.code = 0;
    this.probabilities = new Uint16Array(contexts * DECISIONS).fill(32768);
    this.windows = new Uint8Array(contexts * DECISIONS).fill(2);
  }

  bit(probabilityOfZero) {
    for (; this.range < MIN_RANGE; this.range <<= 8) this.code = (this.code << 8) | this.bytes[this.position++];
    const bound = (this.range >> 12) * (probabilityOfZero >> 4);
    if (this.code < bound) {
      this.range = bound;
      return 0;
    }
    this.code -= bound;
    this.range -= bound;
    return 1;
  }

  adaptiveBit(decision) {
    const probability = this.probabilities[decision];
    const window = this.windows[decision];
    const bit = this.bit(probability);
    this.probabilities[decision] = probability + ((((bit ? 0 : 65536) - probability) / window) | 0);
    if (window < 128) this.windows[decision] = window + 1;
    return bit;
  }

  flag(context) {
    return this.adaptiveBit(context * DECISIONS);
  }

  integer(context) {
    const first = context * DECISIONS;
    if (!this.adaptiveBit(first)) return 0;
    const negative = this.adaptiveBit(first + 1);
    let lowBits = 0;
    while (lowBits < 30 && this.adaptiveBit(first + 2 + lowBits)) lowBits++;
    let magnitude = lowBits ? 2 + this.adaptiveBit(first + 32 + lowBits) : 1;
    for (let i = 1; i < lowBits; i++) magnitude = 2 * magnitude + this.bit(32768);
    return negative ? -magnitude : magnitude;
  }
}

const float = new Float32Array(1);
const floatBits = new Int32Array(float.buffer);

/** The nearest half float's bits. What is too small for a normal one becomes zero. */
function toHalf(value) {
  float[0] = value;
  const magnitude = ((floatBits[0] & 0x7fffffff) + 0x1000 - (112 << 23)) >> 13;
  return magnitude < 0x400 ? 0 : ((floatBits[0] >> 16) & 0x8000) | Math.min(magnitude, 0x7bff);
}

/** Returns `values` and `harmonics`, each [layer][row][ROW][4]: floats, and the bits of half floats. */
export function decodeChunk(bytes, { gaussians, still, motion, shDegree }) {
  const harmonicsWidth = 3 * shDegree * (shDegree + 2);
  const names = ['colour', 'position', 'logScale', 'rotation', 'opacity', ...(shDegree ? ['harmonics'] : []),
    ...(still ? [] : ['time', 'logDuration', ...MOTION_FIELDS[motion]])];
  const decoder = new RangeDecoder(bytes, names.length * CONTEXTS_OF_FIELD + 1);
  const fields = names.map((name, index) => {
    const [width, rate, column] = FIELDS[name];
    return {
      rate,
      column,
      context: 1 + index * CONTEXTS_OF_FIELD,
      usualStep: 2 ** decoder.integer(0),
      predicted: new Float64Array(name === 'harmonics' ? harmonicsWidth : width),
    };
  });

  const rows = Math.ceil(gaussians / ROW);
  const layerLength = 4 * ROW * rows;
  const values = new Float32Array(layerLength * (still ? 4 : HARMONICS_COLUMN / 4));
  const harmonics = new Uint16Array(layerLength * Math.max(1, Math.ceil(harmonicsWidth / 4)));
  const powersOfTwo = Float64Array.from({ length: 1024 }, (_, i) => 2 ** (i - 512));
  for (let gaussian = 0; gaussian < gaussians; gaussian++) {
    let colourOffset = 0;
    for (const { rate, column, context, usualStep, predicted } of fields) {
      const offset = colourOffset + decoder.integer(context);
      if (context === 1) colourOffset = offset;
      const step = usualStep * powersOfTwo[512 + offset];
      const flagContext = context + 1 + 4 * Math.max(0, Math.min(STEP_CLASSES - 1, offset + STEP_CLASSES / 2));
      const differs = decoder.flag(flagContext);
      if (!differs && !rate) continue;
      for (let i = 0; i < predicted.length; i++) {
        const steps = Math.floor(predicted[i] / step + 0.5);
        const residual = differs ? decoder.integer(flagContext + 1 + (i % 3)) : 0;
        const value = step * (residual + (Math.abs(steps) <= MAX_STEPS ? steps : 0));
        predicted[i] += (value - predicted[i]) * rate;
        if (column === HARMONICS_COLUMN) harmonics[(i >> 2) * layerLength + 4 * gaussian + (i & 3)] = toHalf(value);
        else values[((column + i) >> 2) * layerLength + 4 * gaussian + ((column + i) & 3)] = value;
      }
    }
  }
  return { gaussians, still, rows, values, harmonics };
}
