import type { ReactElement } from 'react';

export const Bin = (): ReactElement => <h1>Bin</h1>;
