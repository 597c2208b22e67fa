export function followStatus(listener: (status: import('holdfast-sw').Status) => void): () => void;
