import { AMBIENT, DIFFUSE, SPECULAR, SPENT } from '#app/volume/rendering/rays';
import { TABLE_SIZE } from '#app/volume/rendering/transfer';

/** What the bits of a voxel are. */
export const VOXELS = { unsigned: 0, signed: 1, float: 2 } as const;
export const SLAB_MODES = { max: 0, min: 1, mean: 2 } as const;

/**
 * As in `app/volume/sample.ts`, a point is a column, a row and a height, and each slice is read where it lies, with
 * its own rescale and padding. That is all that a tilted gantry, uneven spacing or a PET needs.
 */
const reading = `
uniform usampler2DArray voxels;
uniform sampler2D slices;
uniform int voxelKind, sliceCount;
uniform vec2 sliceSize;
/** The corners of all the voxels, and a block's size. */
uniform vec3 low, high, blockSize;

struct Slice { vec2 corner; float height, slope, intercept, paddingMin, paddingMax; int layer; };

Slice sliceAt(int k) {
  vec4 a = texelFetch(slices, ivec2(0, k), 0), b = texelFetch(slices, ivec2(1, k), 0);
  return Slice(a.xy, a.z, a.w, b.x, b.y, b.z, k);
}

/** The last slice at or below a height, but never the topmost. */
int sliceBelow(float height) {
  int from = 0, to = sliceCount - 2;
  while (from < to) {
    int middle = (from + to + 1) >> 1;
    if (sliceAt(middle).height <= height) from = middle;
    else to = middle - 1;
  }
  return from;
}

float storedAt(ivec2 pixel, int layer) {
  uint bits = texelFetch(voxels, ivec3(pixel, layer), 0).r;
  if (voxelKind == ${VOXELS.float}) return (bits & 0x7fffffffu) >= 0x7f800000u ? NONE : uintBitsToFloat(bits);
  return float(bits) - (voxelKind == ${VOXELS.signed} && bits >= 32768u ? 65536.0 : 0.0);
}

bool meetsPadding(Slice slice, float least, float most) {
  return least == NONE || (least <= slice.paddingMax && most >= slice.paddingMin);
}`;

const sampling = `${reading}
/** The point of the first cell, the way to the next in a row and in a column, and one step into the screen. */
uniform vec3 start, across, down, pace;
out uint result;

/** The slices about the last point read, where the search for the next begins. */
Slice below, above;

void startAt(float height) {
  below = sliceAt(sliceBelow(height));
  above = sliceAt(below.layer + 1);
}

float inSlice(Slice slice, vec2 point) {
  vec2 at = point - slice.corner;
  if (any(lessThan(at, vec2(-0.5))) || any(greaterThan(at, sliceSize - 0.5))) return NONE;
  at = clamp(at, vec2(0.0), sliceSize - 1.0);
  ivec2 pixel = min(ivec2(at), ivec2(sliceSize) - 2);
  vec2 t = at - vec2(pixel);
  vec2 upper = vec2(storedAt(pixel, slice.layer), storedAt(pixel + ivec2(1, 0), slice.layer));
  vec2 lower = vec2(storedAt(pixel + ivec2(0, 1), slice.layer), storedAt(pixel + 1, slice.layer));
  vec2 least = min(upper, lower), most = max(upper, lower);
  float stored;
  if (meetsPadding(slice, min(least.x, least.y), max(most.x, most.y))) {
    vec2 row = t.y < 0.5 ? upper : lower;
    stored = t.x < 0.5 ? row.x : row.y;
    if (meetsPadding(slice, stored, stored)) return NONE;
  } else {
    vec2 row = upper + (lower - upper) * t.y;
    stored = row.x + (row.y - row.x) * t.x;
  }
  return stored * slice.slope + slice.intercept;
}

float valueAt(vec3 point) {
  while (point.z > above.height && above.layer < sliceCount - 1) {
    below = above;
    above = sliceAt(above.layer + 1);
  }
  while (point.z < below.height && below.layer > 0) {
    above = below;
    below = sliceAt(below.layer - 1);
  }
  float t = clamp((point.z - below.height) / (above.height - below.height), 0.0, 1.0);
  float a = inSlice(below, point.xy), b = inSlice(above, point.xy);
  return a == NONE || b == NONE ? (t < 0.5 ? a : b) : a + (b - a) * t;
}

/** Narrows the steps of a line to those between two corners. */
vec2 clipped(vec2 steps, vec3 point, vec3 way, vec3 from, vec3 to) {
  for (int i = 0; i < 3; i++) {
    vec2 ends = vec2(from[i], to[i]) - point[i];
    if (abs(way[i]) < 1e-7) {
      if (ends.x > 0.0 || ends.y < 0.0) return vec2(1.0, -1.0);
    } else {
      ends /= way[i];
      steps = vec2(max(steps.x, min(ends.x, ends.y)), min(steps.y, max(ends.x, ends.y)));
    }
  }
  return steps;
}`;

/** A plane or a slab, as `project` reads it. `reach` is half the thickness, in steps. */
export const slabShader = `${sampling}
uniform int mode;
uniform float reach;

void main() {
  vec2 cell = floor(gl_FragCoord.xy);
  vec3 middle = start + cell.x * across + cell.y * down;
  float outer = ceil(reach - 1e-6), total = NONE, weights = 0.0;
  vec2 steps = clipped(vec2(-reach, reach), middle, pace, low - 0.01, high + 0.01);
  result = floatBitsToUint(NONE);
  if (steps.x > steps.y) return;
  startAt(middle.z + steps.x * pace.z);
  for (float n = max(-outer, floor(steps.x)); n <= min(outer, ceil(steps.y)); n++) {
    vec3 point = middle + clamp(n, -reach, reach) * pace;
    float value = point.z < low.z || point.z > high.z ? NONE : valueAt(point);
    if (value == NONE) continue;
    float weight = clamp(n + 1.0, -reach, reach) - clamp(n - 1.0, -reach, reach);
    weights += weight;
    if (total == NONE) total = value;
    else if (mode == ${SLAB_MODES.mean}) total += (value - total) * weight / weights;
    else total = mode == ${SLAB_MODES.max} ? max(total, value) : min(total, value);
  }
  result = floatBitsToUint(total);
}`;

/** The least and greatest value that can be read in each block of one layer. */
export const blockShader = `${reading}
uniform float layer;
out uvec2 result;

void main() {
  vec3 from = low + vec3(floor(gl_FragCoord.xy), layer) * blockSize, to = from + blockSize;
  float least = -NONE, most = NONE;
  for (int k = sliceBelow(from.z), top = sliceBelow(to.z) + 1; k <= top; k++) {
    Slice slice = sliceAt(k);
    ivec2 first = ivec2(clamp(floor(from.xy - slice.corner), vec2(0.0), sliceSize - 1.0));
    ivec2 last = ivec2(clamp(ceil(to.xy - slice.corner), vec2(0.0), sliceSize - 1.0));
    for (int y = first.y; y <= last.y; y++)
      for (int x = first.x; x <= last.x; x++) {
        float stored = storedAt(ivec2(x, y), k);
        if (meetsPadding(slice, stored, stored)) continue;
        least = min(least, stored * slice.slope + slice.intercept);
        most = max(most, stored * slice.slope + slice.intercept);
      }
  }
  result = floatBitsToUint(vec2(least, most));
}`;

const float = (value: number): string => value.toExponential();

/** A rendering, or without `lit` a maximum, as `Rays` casts it. */
export const rayShader = `${sampling}
uniform usampler2DArray blocks;
/** Colour and opacity, and how many entries before each are not clear. */
uniform sampler2D transfer;
uniform usampler2D shown;
/** The value of the first entry, and entries to a unit. */
uniform vec2 toEntry;
uniform bool lit, cropped;
/** The same ray along the patient's axes. */
uniform vec3 cropStart, cropAcross, cropDown, cropPace, cropLow, cropHigh;
/** The gradients in the patient of column, row and height, and the unit vector into the screen. */
uniform vec3 toColumn, toRow, normal, direction;
uniform float gap;

int entryOf(float value) {
  return int(clamp((clamp(value, -1e20, 1e20) - toEntry.x) * toEntry.y + 0.5, 0.0, ${float(TABLE_SIZE - 1)}));
}

bool isClear(vec2 range) {
  return texelFetch(shown, ivec2(entryOf(range.y) + 1, 0), 0).r <= texelFetch(shown, ivec2(entryOf(range.x), 0), 0).r;
}

/** The cosine between the eye and the slope of the values. */
float facingAt(vec3 point, float own) {
  vec3 rise = vec3(0.0);
  for (int i = 0; i < 6; i++) {
    vec3 way = vec3(equal(ivec3(i >> 1), ivec3(0, 1, 2))) * ((i & 1) == 0 ? -1.0 : 1.0);
    float value = valueAt(point + way * vec3(1.0, 1.0, gap));
    if (value != NONE) rise += way * (value - own);
  }
  vec3 slope = rise.x * toColumn + rise.y * toRow + rise.z / gap * normal;
  return length(slope) > 0.0 ? abs(dot(normalize(slope), direction)) : 0.8;
}

void main() {
  vec2 cell = floor(gl_FragCoord.xy);
  vec3 middle = start + cell.x * across + cell.y * down;
  vec2 steps = clipped(vec2(-1e6, 1e6), middle, pace, low, high);
  if (cropped)
    steps = clipped(steps, cropStart + cell.x * cropAcross + cell.y * cropDown, cropPace, cropLow, cropHigh);
  float first = ceil(steps.x), blockEnd = first, best = NONE, left = 1.0, facing = 0.8, faced = first - 3.0;
  vec3 light = vec3(0.0), strides = blockSize / max(abs(pace), 1e-12);
  vec3 lastBlock = vec3(textureSize(blocks, 0) - 1);
  startAt(middle.z + first * pace.z);
  for (float n = first; n <= steps.y && left > ${float(SPENT)}; n++) {
    vec3 point = middle + n * pace;
    if (n >= blockEnd) {
      vec3 place = (point - low) / blockSize, block = clamp(floor(place), vec3(0.0), lastBlock);
      vec3 room = abs(step(0.0, pace) - (place - block)) * strides;
      blockEnd = n + 1.0 + floor(min(room.x, min(room.y, room.z)));
      vec2 range = uintBitsToFloat(texelFetch(blocks, ivec3(block), 0).rg);
      if (lit ? isClear(range) : range.y <= best) {
        n = blockEnd - 1.0;
        continue;
      }
    }
    float value = valueAt(point);
    best = max(best, value);
    if (!lit || value == NONE) continue;
    vec4 entry = texelFetch(transfer, ivec2(entryOf(value), 0), 0);
    float weight = entry.a * left;
    if (n != first && (weight > 0.1 || (weight > 0.002 && n - faced > 2.0))) {
      facing = facingAt(point, value);
      faced = n;
    }
    float shine = ${float(SPECULAR)} * pow(max(facing, 0.01), 16.0);
    light += (entry.rgb * (${float(AMBIENT)} + ${float(DIFFUSE)} * facing) + shine) * weight;
    left -= weight;
  }
  uvec3 colour = uvec3(min(light + 0.5, 255.0));
  result = lit ? colour.r | colour.g << 8 | colour.b << 16 : floatBitsToUint(best);
}`;
