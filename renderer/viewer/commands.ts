export const viewerCommands = {};
