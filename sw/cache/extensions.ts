export { graphqlReads, postReads } from './post-reads.js';
