export const THIS_MACHINE = '127.0.0.1';
export const EVERY_ADDRESS = '0.0.0.0';
