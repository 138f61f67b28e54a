import type { ReactElement } from 'react';

export const Held = (): ReactElement => <h1>Held</h1>;
