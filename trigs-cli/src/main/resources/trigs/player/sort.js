// Sorts splats by depth, with a radix sort that allocates nothing.

const BITS = 11;
const MASK = (1 << BITS) - 1;

export class DepthSort {
  #counts = new Int32Array(3 << BITS);
  #keys;
  #indices;

  constructor(capacity) {
    /** The input: the bits of each splat's depth as a positive float, or zero for one that is not drawn. */
    this.depths = new Int32Array(capacity);
    /** The output: the indices of the drawn splats, the nearest first. */
    this.order = new Int32Array(capacity);
    this.#keys = new Int32Array(capacity);
    this.#indices = new Int32Array(capacity);
  }

  /** Sorts the first `count` depths, which it overwrites, and returns how many are drawn. */
  sort(count) {
    const counts = this.#counts.fill(0);
    const drawn = compact(this.depths, this.#indices, counts, count);
    scatter(this.depths, this.#indices, this.#keys, this.order, counts, 0, drawn);
    scatter(this.#keys, this.order, this.depths, this.#indices, counts, 1, drawn);
    scatter(this.depths, this.#indices, this.#keys, this.order, counts, 2, drawn);
    return drawn;
  }
}

/** Moves the drawn splats' keys to the front, and counts the values of each of their three digits. */
function compact(keys, indices, counts, count) {
  let drawn = 0;
  for (let i = 0; i < count; i++) {
    const key = keys[i];
    keys[drawn] = key;
    indices[drawn] = i;
    // Adding the comparison avoids a branch that the processor could not predict.
    drawn += +(key !== 0);
  }
  for (let i = 0; i < drawn; i++) {
    const key = keys[i];
    counts[key & MASK]++;
    counts[(1 << BITS) + ((key >> BITS) & MASK)]++;
    counts[(2 << BITS) + (key >>> (2 * BITS))]++;
  }
  return drawn;
}

/** A stable counting sort by one digit. */
function scatter(keys, indices, sortedKeys, sortedIndices, counts, digit, count) {
  const first = digit << BITS;
  for (let value = first, start = 0; value <= first + MASK; value++) {
    const next = start + counts[value];
    counts[value] = start;
    start = next;
  }
  const shift = digit * BITS;
  for (let i = 0; i < count; i++) {
    const key = keys[i];
    const place = counts[first + ((key >> shift) & MASK)]++;
    sortedKeys[place] = key;
    sortedIndices[place] = indices[i];
  }
}
