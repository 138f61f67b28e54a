// Neighbouring 16-bit samples differ little. As steps, with the low bytes apart from the high ones, a slice deflates
// to about two thirds of what it would otherwise. Any bytes come back exactly.

export function toSteps(bytes: Uint8Array): Uint8Array {
  const [steps, count] = [new Uint8Array(bytes.length), bytes.length >>> 1];
  for (let i = 0, last = 0; i < count; i++) {
    const word = bytes[2 * i]! | (bytes[2 * i + 1]! << 8);
    const step = ((word - last) << 16) >> 16;
    // Small steps of either sign become small numbers.
    const folded = (step << 1) ^ (step >> 15);
    steps[i] = folded;
    steps[count + i] = folded >> 8;
    last = word;
  }
  steps.set(bytes.subarray(2 * count), 2 * count);
  return steps;
}

export function fromSteps(steps: Uint8Array): Uint8Array {
  const [bytes, count] = [new Uint8Array(steps.length), steps.length >>> 1];
  for (let i = 0, word = 0; i < count; i++) {
    const folded = steps[i]! | (steps[count + i]! << 8);
    word = (word + ((folded >>> 1) ^ -(folded & 1))) & 0xffff;
    bytes[2 * i] = word;
    bytes[2 * i + 1] = word >> 8;
  }
  bytes.set(steps.subarray(2 * count), 2 * count);
  return bytes;
}
