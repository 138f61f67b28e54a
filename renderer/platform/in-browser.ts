/** Whether the page came from browser administration, and is not Viewbox's own window. */
export const inBrowser = ['http:', 'https:'].includes(globalThis.location?.protocol);
