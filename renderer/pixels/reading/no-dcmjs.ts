// Stands in for dcmjs in the page's workers. dcmjs-codecs imports that large package, but its decoders do not use it.
export const data = {};
