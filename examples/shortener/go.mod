module shortener

go 1.22
