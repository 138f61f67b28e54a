import { generateDemo } from './demo';

export const demoFiles = (): Uint8Array[] => [...generateDemo()];
