/** Whether the page was served by a station, and is not in Viewbox's own window. */
export const inBrowser = ['http:', 'https:'].includes(globalThis.location?.protocol);
