// Reads what payload.py packs.

const TYPES = { f8: Float64Array, f4: Float32Array, i4: Int32Array, u1: Uint8Array };

export function unpack(bytes) {
  const { buffer } = new Uint8Array(bytes); // a copy, so that the arrays are aligned
  const start = 4 + new DataView(buffer).getUint32(0, true);
  const revive = (node) => {
    if (node.$) return new TYPES[node.$[0]](buffer, start + node.$[1], node.$[2]);
    for (const key of Object.keys(node)) {
      if (node[key] && typeof node[key] === "object") node[key] = revive(node[key]);
    }
    return node;
  };
  return revive(JSON.parse(new TextDecoder().decode(new Uint8Array(buffer, 4, start - 4))));
}

export function fromBase64(text) {
  if (Uint8Array.fromBase64) return Uint8Array.fromBase64(text);
  const letters = atob(text);
  const bytes = new Uint8Array(letters.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = letters.charCodeAt(i);
  return bytes;
}

/** Entry `step` of an array of entries of `size` numbers. A short array rests at its last. */
export function entry(values, size, step) {
  const k = Math.min(step, values.length / size - 1);
  return values.subarray(k * size, (k + 1) * size);
}

/** Part `i` of a ragged array whose rows have `width` numbers. */
export function part({ values, starts }, width, i) {
  return values.subarray(starts[i] * width, starts[i + 1] * width);
}
