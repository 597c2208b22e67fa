export const GET = ({ redirect }) => redirect('/archive', 307);
