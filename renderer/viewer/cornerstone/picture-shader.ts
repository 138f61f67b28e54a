/** What the texels of `cells` are. */
export const CELLS = { stored: 0, finished: 1, values: 2, colours: 3 } as const;
/** In a mask, where it leaves the picture alone. */
export const CLEAR = 256;

/**
 * From a grid of cells to the canvas. As in `renderOnGrid`, each cell is given its display value first, and a canvas
 * pixel is the mean of the cells that it covers. So no padding is mixed in, and no bright pixel is stepped over.
 */
export const pictureShader = `
uniform usampler2D cells, table, mask, uptake, uptakeColours, lowerTint, upperTint;
uniform int kind, tints;
uniform bool cellsInColour, tableInColour, masked, maskInColour, fused;
/** From a value to its place in a table: factor, shift and last place. */
uniform vec3 toStored;
/** The same for uptake, but the third is the least that shows. */
uniform vec3 toColour;
/** The grid's size in cells, and where it lies in the image's pixels. */
uniform vec2 count, gridCorner, cellSize, imageSize;
/** From the canvas to the grid, and a canvas pixel's size in cells. */
uniform vec2 canvasCorner, origin, rightwards, downwards, footprint;
out vec4 colour;

uvec3 entry(uint stored) {
  uvec3 found = texelFetch(table, ivec2(stored & 255u, stored >> 8), 0).rgb;
  return tableInColour ? found : found.rrr;
}

uvec3 eachEntry(uvec3 stored) {
  return uvec3(entry(stored.r).r, entry(stored.g).r, entry(stored.b).r);
}

uvec3 displayed(ivec2 cell) {
  uvec3 own = texelFetch(cells, cell, 0).rgb;
  if (kind == ${CELLS.finished}) return cellsInColour ? own : own.rrr;
  if (kind == ${CELLS.stored}) return cellsInColour ? eachEntry(own) : entry(own.r);
  if (kind == ${CELLS.colours}) return eachEntry(own.rrr >> uvec3(0, 8, 16) & 255u);
  float value = uintBitsToFloat(own.r);
  return entry(value == NONE ? 0u : uint(clamp(value * toStored.x + toStored.y, 1.0, toStored.z)));
}

vec4 weighted(uvec4 tint) {
  return vec4(vec3(tint.rgb), 1.0) * float(tint.a) / 255.0;
}

vec4 tintAt(usampler2D tint, vec2 point) {
  vec2 at = clamp(point - 0.5, vec2(0.0), imageSize - 1.0);
  ivec2 low = ivec2(at), high = min(low + 1, ivec2(imageSize) - 1);
  vec2 t = at - vec2(low);
  return mix(
    mix(weighted(texelFetch(tint, low, 0)), weighted(texelFetch(tint, ivec2(high.x, low.y), 0)), t.x),
    mix(weighted(texelFetch(tint, ivec2(low.x, high.y), 0)), weighted(texelFetch(tint, high, 0)), t.x),
    t.y);
}

vec3 under(vec3 shade, vec4 tint) {
  return floor(shade * (1.0 - tint.a) + tint.rgb + 0.5);
}

vec3 shadeOf(ivec2 cell) {
  vec3 shade = vec3(displayed(cell));
  vec2 point = gridCorner + (vec2(cell) + 0.5) * cellSize;
  if (masked) {
    uvec3 paint = texelFetch(mask, ivec2(min(point, imageSize - 1.0)), 0).rgb;
    if (paint.r != ${CLEAR}u) shade = vec3(maskInColour ? paint : paint.rrr);
  }
  if (fused) {
    float value = uintBitsToFloat(texelFetch(uptake, cell, 0).r);
    if (value != NONE && value >= toColour.z) {
      int place = int(clamp(value * toColour.x + toColour.y, 0.0, 255.0));
      shade = under(shade, weighted(texelFetch(uptakeColours, ivec2(place, 0), 0)));
    }
  }
  if (tints > 0) shade = under(shade, tintAt(lowerTint, point));
  if (tints > 1) shade = under(shade, tintAt(upperTint, point));
  return shade;
}

void main() {
  vec2 at = origin + (gl_FragCoord.x - canvasCorner.x) * rightwards + (canvasCorner.y - gl_FragCoord.y) * downwards;
  vec2 point = gridCorner + at * cellSize;
  colour = vec4(0.0, 0.0, 0.0, 1.0);
  if (any(lessThan(point, vec2(0.0))) || any(greaterThanEqual(point, imageSize))) return;
  vec2 width = min(count, max(footprint, 1.0));
  vec2 from = min(max(at - width / 2.0, 0.0), count - width), to = from + width;
  ivec2 first = ivec2(from), end = ivec2(min(count, ceil(to)));
  vec4 sum = vec4(0.0);
  for (int y = first.y; y < end.y; y++)
    for (int x = first.x; x < end.x; x++) {
      vec2 share = min(to, vec2(x, y) + 1.0) - max(from, vec2(x, y));
      sum += vec4(shadeOf(ivec2(x, y)), 1.0) * share.x * share.y;
    }
  colour.rgb = floor(sum.rgb / sum.a + 0.5) / 255.0;
}`;
