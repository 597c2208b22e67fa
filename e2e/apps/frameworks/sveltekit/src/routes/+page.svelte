<h1>Home page</h1>
