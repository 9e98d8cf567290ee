// Checks and decodes chunks away from the page's thread.
import { decodeChunk } from './decoder.js';

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  return crc;
});

function crc32(bytes) {
  return ~bytes.reduce((crc, byte) => (crc >>> 8) ^ CRC_TABLE[(crc ^ byte) & 0xff], -1) >>> 0;
}

/** Answers each message in turn, with null for a damaged chunk. */
onmessage = ({ data: { bytes, entry } }) => {
  const decoded = crc32(bytes) === entry.crc32 ? decodeChunk(bytes, entry) : null;
  postMessage(decoded, decoded ? [decoded.values.buffer, decoded.harmonics.buffer] : []);
};
