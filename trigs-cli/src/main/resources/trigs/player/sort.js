// Sorts splats by the 24-bit depth keys that project.glsl.js makes, with a radix sort that allocates nothing.

const LOW_BITS = 11;
const HIGH_BITS = 13;
const LOW_MASK = (1 << LOW_BITS) - 1;

export class DepthSort {
  #lowStarts = new Int32Array(1 << LOW_BITS);
  #highStarts = new Int32Array(1 << HIGH_BITS);
  #pairs;

  constructor(capacity) {
    /** The input: each splat's key, or zero for one that is not drawn. */
    this.keys = new Int32Array(capacity);
    /** The output: the indices of the drawn splats, the nearest first. */
    this.order = new Int32Array(capacity);
    this.#pairs = new Int32Array(2 * capacity);
  }

  /** Sorts the first `count` splats, and returns how many of them are drawn. */
  sort(count) {
    countDigits(this.keys, this.#lowStarts.fill(0), this.#highStarts.fill(0), count);
    toStarts(this.#lowStarts);
    const drawn = toStarts(this.#highStarts);
    sortByLowDigit(this.keys, this.#lowStarts, this.#pairs, count);
    sortByHighDigit(this.#pairs, this.#highStarts, this.order, drawn);
    return drawn;
  }
}

function countDigits(keys, lowCounts, highCounts, count) {
  for (let i = 0; i < count; i++) {
    const key = keys[i];
    if (key === 0) continue;
    lowCounts[key & LOW_MASK]++;
    highCounts[key >> LOW_BITS]++;
  }
}

/** Turns counts into the place at which each value's run starts, and returns their sum. */
function toStarts(counts) {
  let start = 0;
  for (let value = 0; value < counts.length; value++) {
    const next = start + counts[value];
    counts[value] = start;
    start = next;
  }
  return start;
}

/** Writes pairs of high digit and index side by side, so that each splat costs one cache miss and not two. */
function sortByLowDigit(keys, starts, pairs, count) {
  for (let i = 0; i < count; i++) {
    const key = keys[i];
    if (key === 0) continue;
    const place = starts[key & LOW_MASK]++ << 1;
    pairs[place] = key >> LOW_BITS;
    pairs[place + 1] = i;
  }
}

function sortByHighDigit(pairs, starts, order, count) {
  for (let i = 0; i < count; i++) order[starts[pairs[i << 1]]++] = pairs[(i << 1) + 1];
}
