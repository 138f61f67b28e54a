// Starting WebGL can take long, so a worker finds out what would draw.
const gl = new OffscreenCanvas(1, 1).getContext('webgl2', { powerPreference: 'high-performance' });
const names = gl?.getExtension('WEBGL_debug_renderer_info');
const fast = new OffscreenCanvas(1, 1).getContext('webgl2', { failIfMajorPerformanceCaveat: true });
postMessage(
  gl && { device: String(gl.getParameter(names?.UNMASKED_RENDERER_WEBGL ?? gl.RENDERER)), slow: !fast },
);
