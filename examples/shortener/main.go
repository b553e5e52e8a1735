// A link shortener that asks a blocklist service about each address. It knows nothing of Coldframe.
package main

import (
	"context"
	"encoding/json"
	"log"
	"net/http"
	"net/url"
	"os"
	"os/signal"
	"strconv"
	"sync"
	"syscall"
)

type shortener struct {
	blocklist string
	mutex     sync.Mutex
	links     map[string]string
}

func (s *shortener) create(w http.ResponseWriter, r *http.Request) {
	var link struct{ URL string }
	err := json.NewDecoder(r.Body).Decode(&link)
	target, parseErr := url.Parse(link.URL)
	if err != nil || parseErr != nil || target.Host == "" {
		http.Error(w, "send {\"url\": \"https://…\"}", http.StatusBadRequest)
		return
	}
	verdict, err := http.Get(s.blocklist + "/hosts/" + url.PathEscape(target.Hostname()))
	if err != nil {
		http.Error(w, "the blocklist is down", http.StatusBadGateway)
		return
	}
	verdict.Body.Close()
	if verdict.StatusCode != http.StatusNotFound {
		http.Error(w, "that host is not allowed", http.StatusForbidden)
		return
	}

	s.mutex.Lock()
	code := strconv.FormatInt(int64(len(s.links)+1), 36)
	s.links[code] = link.URL
	s.mutex.Unlock()
	w.Header().Set("Location", "/links/"+code)
	w.WriteHeader(http.StatusCreated)
}

func (s *shortener) follow(w http.ResponseWriter, r *http.Request) {
	s.mutex.Lock()
	target, found := s.links[r.PathValue("code")]
	s.mutex.Unlock()
	if !found {
		http.NotFound(w, r)
		return
	}
	http.Redirect(w, r, target, http.StatusFound)
}

func main() {
	s := &shortener{blocklist: os.Getenv("BLOCKLIST_URL"), links: map[string]string{}}
	http.HandleFunc("POST /links", s.create)
	http.HandleFunc("GET /links/{code}", s.follow)

	// Go writes coverage counters when main returns, and not when a signal ends the program.
	stopping, release := signal.NotifyContext(context.Background(), syscall.SIGTERM)
	defer release()
	go func() { log.Fatal(http.ListenAndServe(os.Getenv("LISTEN"), nil)) }()
	<-stopping.Done()
}
