import type * as Http from 'node:http';
import type * as Https from 'node:https';

// Importing these would load all of Node's HTTP clients at every start, which takes about 40 ms.
export const http = (): typeof Http => process.getBuiltinModule('node:http');
export const https = (): typeof Https => process.getBuiltinModule('node:https');
