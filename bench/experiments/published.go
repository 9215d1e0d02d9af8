package main

// published is a row of the paper's table of passes on real graphs, with its
// rounding. kPath and kLev are at k = 1, 2, 5 and 10.
type published struct {
	name, konect string
	simp, imprv  string
	kpath, klev  string
}

var paperTable = []published{
	{"CU", "contiguous-usa", "23", "32", "4/4/2/2", "3/3/3/3"},
	{"Mpdz", "maayan-pdzbase", "181", "26", "7/3/2/2", "3/3/3/3"},
	{"AJazz", "arenas-jazz", "53", "154", "20/14/5/3", "3/3/3/3"},
	{"CH", "tntp-ChicagoRegional", "1.46K", "8", "5/2/2/2", "2/2/2/2"},
	{"HM", "petster-hamster", "1.31K", "753", "37/13/4/2", "4/4/4/4"},
	{"Apgp", "arenas-pgp", "8.15K", "858", "35/12/2/2", "4/4/4/4"},
	{"ArxAP", "ca-AstroPh", "9.36K", "6.49K", "197/37/9/4", "5/5/5/5"},
	{"AsCaida", "as-caida20071105", "24.7K", "979", "36/8/2/2", "4/4/4/4"},
	{"BrightK", "loc-brightkite_edges", "43.3K", "10.3K", "193/13/2/2", "5/5/5/5"},
	{"LMocha", "livemocha", "66.4K", "40K", "688/22/6/4", "4/4/4/4"},
	{"FlickrE", "flickrEdges", "55K", "51.7K", "599/33/6/9", "5/5/5/5"},
	{"Wordnet", "wordnet-words", "96.9K", "23.7K", "238/51/5/2", "6/6/6/6"},
	{"Douban", "douban", "145K", "11.5K", "215/7/2/2", "4/4/4/4"},
	{"Gowalla", "loc-gowalla_edges", "134K", "45.3K", "472/30/4/2", "6/6/6/6"},
	{"Dblp", "com-dblp", "214K", "42.3K", "378/35/2/2", "6/6/6/6"},
	{"Amazon", "com-amazon", "204K", "80.1K", "245/76/2/2", "6/6/6/6"},
}
